#pragma once

#include "formats/spice/statements.hpp"

#include <filesystem>

// The files that ngspice opens by itself, which the reader of decks never sees.
namespace fieldline {

/// Adds to the FileLedger the data files that the cards' models name, as filesource does, and the
/// files that the control commands load. Names that a variable completes are not known.
void noteDataFiles(const std::vector<DeckCard>& cards, const std::vector<std::string>& commands,
                   const std::filesystem::path& deck);

/// Adds the user's start-up file and the plugin.
void noteStartUpFiles();

} // namespace fieldline
