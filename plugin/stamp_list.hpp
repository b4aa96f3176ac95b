#pragma once

#include <vector>

namespace fieldline {

/// What some lines add to the host's equations. A transient keeps one list for all of its lines, so
/// that each Newton iteration reads one stretch of memory.
struct StampList {
    /// Adds factor * values[value] to an element of the matrix.
    struct Entry {
        double* element;
        double factor;
        int value;
    };

    /// The same for a row of the right-hand side.
    struct Source {
        double factor;
        int row;
        int value;
    };

    std::vector<Entry> entries;
    std::vector<Source> sources;

    void load(const double* values, double* rightHandSide) const {
        for (const Entry& entry : entries) {
            *entry.element += entry.factor * values[entry.value];
        }
        for (const Source& source : sources) {
            rightHandSide[source.row] += source.factor * values[source.value];
        }
    }

    /// For another list whose values begin at `firstValue`.
    void append(const StampList& other, int firstValue) {
        for (const Entry& entry : other.entries) {
            entries.push_back({entry.element, entry.factor, firstValue + entry.value});
        }
        for (const Source& source : other.sources) {
            sources.push_back({source.factor, source.row, firstValue + source.value});
        }
    }
};

} // namespace fieldline
