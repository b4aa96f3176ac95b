#include "cli/report/job.hpp"

#include "cli/report/summary_stream.hpp"
#include "formats/files/file_ledger.hpp"
#include "formats/files/platform.hpp"

#include <fmt/core.h>

namespace fieldline {
namespace {

/// Names from a user's files must not steer the terminal.
std::string printable(std::string text) {
    for (char& c : text) {
        c = static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t' ? '?' : c;
    }
    return text;
}

} // namespace

Job::Job(std::string title, Outputs outputs, const std::vector<std::string>& inputs)
    : outputs_(std::move(outputs)), report_(std::move(title)) {
    for (const std::string& input : inputs) {
        FileLedger::addInput(input, "an input of this command");
    }
    for (const std::string& output : {outputs_.csv, outputs_.report, outputs_.plot}) {
        claim(output);
    }
}

void Job::claim(const std::string& output) {
    if (!output.empty()) {
        FileLedger::addOutput(output);
        requireWritable(output);
    }
}

void Job::print(const std::string& text) {
    printSummary(printable(text) + "\n");
}

void Job::print(const Table& table) {
    printSummary(printable(table.plainText()));
}

void Job::say(const std::string& text) {
    print(text);
    report_.paragraph(text);
}

void Job::say(const Table& table) {
    print(table);
    report_.table(table);
}

void Job::warn(const std::string& text) {
    if (warned_.insert(text).second) {
        fmt::print(stderr, "fieldline: warning: {}\n", printable(text));
        report_.warning(text);
    }
}

void Job::relay(const Remarks& remarks) {
    for (const std::string& text : remarks.warnings) {
        warn(text);
    }
    for (const std::string& text : remarks.notes) {
        say("Note: " + text);
    }
}

void Job::finish(const CsvWriter& csv) {
    if (!outputs_.csv.empty()) {
        deliver(outputs_.csv, csv.text(outputs_.spreadsheet));
    }
    if (!outputs_.report.empty()) {
        deliver(outputs_.report, report_.html());
    }
    if (outputs_.plot.empty()) {
        return;
    }
    if (const auto svg = report_.firstFigure()) {
        deliver(outputs_.plot, *svg);
    } else {
        warn(outputs_.plot +
             " is not written: gnuplot is not installed, or there is nothing to draw");
    }
}

std::string titleFor(const std::string& job, const std::filesystem::path& file) {
    return job + ": " + file.filename().string();
}

std::string fileBeside(const std::string& file, const std::string& tag) {
    std::filesystem::path beside = file;
    return file.empty() || file.starts_with("/dev/")
               ? ""
               : beside.replace_extension(tag + beside.extension().string()).string();
}

void deliver(const std::filesystem::path& path, std::string_view content) {
    writeFile(path, content);
    if (!path.string().starts_with("/dev/")) {
        printSummary("Wrote " + path.string() + "\n");
    }
}

} // namespace fieldline
