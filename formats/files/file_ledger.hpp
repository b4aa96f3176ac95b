#pragma once

#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace fieldline {

/// An output is an input too, or another output. It is no InputError, since the fault lies in the
/// call and not in the file that was being read.
class FileClash : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// Knows what a command reads and what it will write, and throws FileClash as soon as one file is
/// both. Links and other spellings of a path are the same file. Empty paths are passed over.
///
/// The functions act on the ledger that is alive, and do nothing without one: a program that links
/// the library may write a deck and read it back. They are for the main thread only.
class FileLedger {
public:
    FileLedger();
    FileLedger(const FileLedger&) = delete;
    FileLedger& operator=(const FileLedger&) = delete;
    ~FileLedger();

    /// `role` follows the name in a message, as in "which deck.cir:3 includes".
    static void addInput(const std::filesystem::path& file, const std::string& role);
    static void addOutput(const std::filesystem::path& file);

    /// The last guard, for a file that is about to be written and may not have been announced.
    static void requireNoInput(const std::filesystem::path& output);

private:
    std::map<std::filesystem::path, std::string> roleOfInput_;
    std::vector<std::filesystem::path> outputs_;
};

} // namespace fieldline
