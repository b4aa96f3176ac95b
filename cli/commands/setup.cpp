#include "cli/commands/setup.hpp"

#include "analyses/setup.hpp"
#include "formats/files/file_ledger.hpp"

#include <fmt/core.h>

namespace fieldline {

void setupCommand(const SetupCall& call) {
    const std::filesystem::path file = call.file.empty() ? usersStartUpFile().string() : call.file;
    // It is read only to be rewritten. It need not be writable if it stays as it is.
    FileLedger::addOutput(file);
    Job job("Set-up", call.outputs, {});
    const bool changed = setUpStartUpFile(file, call.undo);
    if (call.undo) {
        job.say(fmt::format(!changed ? fmt::runtime("{} has no lines of Fieldline.")
                                     : fmt::runtime("Removed Fieldline from {}."),
                            file.string()));
    } else {
        job.say(file.string() +
                " loads Fieldline. ngspice reads it unless the working folder has a "
                ".spiceinit of its own.");
    }
    CsvWriter csv({"file", "loads_plugin"});
    job.finish(csv << file.string() << (call.undo ? "no" : "yes"));
}

} // namespace fieldline
