#include "analyses/immunity/immunity_sweep.hpp"

#include "analyses/common.hpp"
#include "analyses/immunity/exposure.hpp"
#include "analyses/parallel.hpp"
#include "analyses/platform.hpp"
#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "formats/files/text_file.hpp"
#include "models/input_error.hpp"

#include <boost/crc.hpp>
#include <fmt/core.h>

#include <sstream>

namespace fieldline {
namespace {

constexpr double mostFrequencies = 1e5;

std::string checksumOf(const std::string& facts) {
    boost::crc_32_type checksum;
    checksum.process_bytes(facts.data(), facts.size());
    return fmt::format("s{:08x}", checksum.checksum());
}

/// Stored shards carry their checksum, so these must stay the same for the same call.
std::string factsOfDeck(const Deck& deck, const ImmunityOptions& options) {
    std::string facts = std::to_string(deck.fingerprint());
    for (const FailureCriterion& criterion : options.criteria) {
        facts +=
            fmt::format(" {} {} {}{}", lowered(criterion.name), static_cast<int>(criterion.kind),
                        criterion.limit, criterion.relative ? "%" : "");
    }
    facts += fmt::format(" {} {} {} {} {}", options.modulationDepth,
                         options.greatest ? options.greatest->at(0) : 1e5, options.leastTime,
                         options.worstAngle, options.grazing);
    facts += lowered(options.source);
    if (options.keepsPeak || options.pulseWidth > 0 ||
        options.modulationRate != ImmunityOptions().modulationRate) {
        facts += fmt::format(" {} {} {} {}", options.keepsPeak, options.modulationRate,
                             options.pulseWidth, options.pulsePeriod);
    }
    return facts;
}

/// What a board's deck lacks, such as its cables, acts through the gains on the carrier.
std::string factsBesideDeck(const ImmunityOptions& options) {
    std::string facts;
    for (const auto& [frequency, gain] : options.carrierGains) {
        facts += fmt::format(" {:.5g} {:.3g}", frequency, gain);
    }
    return facts;
}

/// Every n-th of them, for the shard "i/n".
std::vector<double> partOfShard(const std::vector<double>& all, const std::string& shard) {
    if (shard.empty()) {
        return all;
    }
    const std::vector<std::string_view> parts = split(shard, '/');
    const double index = plainNumber(parts.front()).value_or(0);
    const double count = parts.size() == 2 ? plainNumber(parts.back()).value_or(0) : 0;
    if (index < 1 || index > count || count > mostFrequencies || std::fmod(index, 1) != 0 ||
        std::fmod(count, 1) != 0) {
        throw UsageError("--shard " + shard + " is not i/n with i from 1 to n");
    }
    std::vector<double> own;
    for (auto i = static_cast<std::size_t>(index) - 1; i < all.size();
         i += static_cast<std::size_t>(count)) {
        own.push_back(all[i]);
    }
    return own;
}

/// Within a second or two on a small circuit, half of a search is done. Its true length is not
/// known beforehand, so this only comes closer and closer to the end.
double shareAfter(double timePoints) {
    constexpr double typical = 1e5;
    return timePoints / (timePoints + typical);
}

} // namespace

std::vector<double> testFrequencies(const ImmunityOptions& options) {
    if (options.pulse) {
        return {0};
    }
    requireRising(options.from, options.to);
    const double ratio = 1 + options.stepPercent / 100;
    const double steps = std::ceil(std::log(options.to / options.from) / std::log(ratio) - 1e-3);
    if (!(steps < mostFrequencies)) {
        throw UsageError(fmt::format("--step {} gives {} frequencies; the limit is {}",
                                     options.stepPercent, steps, mostFrequencies));
    }
    std::vector<double> all;
    all.reserve(static_cast<std::size_t>(steps + 1));
    for (int step = 0; step < static_cast<int>(steps); ++step) {
        all.push_back(options.from * std::pow(ratio, step));
    }
    all.push_back(options.to);
    for (const double resonance : options.resonances) {
        constexpr double same = 1e-6;
        const auto place = std::ranges::lower_bound(all, resonance * (1 - same));
        if (place != all.end() && *place > resonance * (1 + same)) {
            all.insert(place, resonance);
        }
    }
    return partOfShard(all, options.shard);
}

ImmunitySweep::ImmunitySweep(const Deck& deck, const ImmunityOptions& options)
    : options_(options), name_(checksumOf(factsOfDeck(deck, options) + factsBesideDeck(options))),
      earlierName_(checksumOf(factsOfDeck(deck, options))), frequencies_(testFrequencies(options)),
      points_(frequencies_.size()) {}

void ImmunitySweep::addResonances(const std::vector<double>& resonances) {
    resonances_ = partOfShard(resonances, options_.shard);
    for (const double resonance : resonances_) {
        const auto place = std::ranges::lower_bound(frequencies_, resonance);
        points_.emplace(points_.begin() + (place - frequencies_.begin()));
        frequencies_.insert(place, resonance);
    }
}

// Files of version 0.2.0 open under their own name. Such points are never trusted on a board.
std::vector<ImmunityPoint> ImmunitySweep::pointsIn(const std::string& text,
                                                   const std::string& file) const {
    const bool isEarlier = !contains(lowered(text), "e_sure");
    return readImmunityPoints(text, file, isEarlier ? earlierName_ : name_);
}

void ImmunitySweep::merge() {
    for (const std::string& part : options_.parts) {
        take(pointsIn(readText(part, 100), part));
    }
    std::vector<std::size_t> missing = tasks();
    std::erase_if(missing, [&](std::size_t task) {
        return std::ranges::binary_search(resonances_, frequencies_[task]);
    });
    if (!missing.empty()) {
        throw InputError(fmt::format("the parts lack {} of {} frequencies, the first at {}",
                                     missing.size(), points_.size() - resonances_.size(),
                                     showWithUnit(frequencies_[missing.front()], "Hz")));
    }
}

std::size_t ImmunitySweep::dropEarlierVersions() {
    std::size_t dropped = 0;
    for (std::optional<ImmunityPoint>& point : points_) {
        if (point && point->predatesDoubts) {
            point.reset();
            ++dropped;
        }
    }
    return dropped;
}

std::vector<std::string> ImmunitySweep::simulate(CircuitUnderTest& circuit,
                                                 const Undisturbed& undisturbed,
                                                 const std::function<void(double)>& progress) {
    const Journal journal(options_.parts.empty() ? options_.journal : "", known(), name_,
                          options_.level);
    const std::vector<std::size_t> pending = tasks();
    std::vector<std::string> warnings;
    double done = 0;
    const auto collect = [&](std::size_t task, const std::optional<std::string>& answer) {
        points_[task] = answer ? understand(*answer, warnings) : ImmunityPoint{frequencies_[task]};
        journal.add(*points_[task]);
        ++done;
    };
    double shown = 0;
    const auto show = [&](double begun) {
        shown = std::max(shown, (done + begun) / static_cast<double>(pending.size()));
        if (progress) {
            progress(shown);
        }
    };
    const auto inWorker = [&](std::size_t task) {
        return work(circuit, undisturbed, task);
    };
    const int workers = options_.jobs > 0 ? options_.jobs : availableCores();
    if (!runInWorkers(pending, workers, {inWorker, collect, show})) {
        const std::string kept =
            options_.journal.empty()
                ? "give --csv to keep results as they come"
                : "they are in " + options_.journal + ", and --resume goes on from there";
        throw InputError(fmt::format("interrupted with {} of {} frequencies done; {}",
                                     known().size(), points_.size(), kept));
    }
    return warnings;
}

std::vector<ImmunityPoint> ImmunitySweep::known() const {
    std::vector<ImmunityPoint> points;
    for (const auto& point : points_) {
        if (point) {
            points.push_back(*point);
        }
    }
    return points;
}

std::vector<std::size_t> ImmunitySweep::tasks() const {
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < points_.size(); ++i) {
        if (!points_[i]) {
            missing.push_back(i);
        }
    }
    return missing;
}

void ImmunitySweep::take(const std::vector<ImmunityPoint>& points) {
    for (const ImmunityPoint& point : points) {
        const auto place = std::ranges::lower_bound(frequencies_, point.frequency * (1 - 1e-8));
        if (place != frequencies_.end() && *place < point.frequency * (1 + 1e-8)) {
            points_[place - frequencies_.begin()] = point;
        }
    }
}

std::size_t ImmunitySweep::resume(bool trustsOlderPoints) {
    const std::string& csv = options_.resumeFrom;
    std::vector<ImmunityPoint> earlier;
    if (std::filesystem::exists(options_.journal)) {
        // A kill may have cut its last line short.
        const std::string text = readText(options_.journal, 100);
        earlier = pointsIn(text.substr(0, text.rfind('\n')), options_.journal);
    } else if (std::filesystem::exists(csv)) {
        earlier = pointsIn(readText(csv, 100), csv);
    }
    std::erase_if(earlier, [&](const ImmunityPoint& point) {
        using Status = ImmunityPoint::Status;
        // A search for a lower test level may have ended under this one.
        const bool covers =
            options_.level && point.frequency >= options_.from && point.frequency <= options_.to;
        const double level = covers ? options_.level->at(point.frequency) : 0;
        const bool isSettled = covers && point.sureUpTo >= level;
        return point.status == Status::crashed ||
               (point.status == Status::noConvergence && !isSettled) ||
               (point.status == Status::noFailure && point.passed < level) ||
               (!point.doubt.empty() && covers && !isSettled && !(point.failing <= level)) ||
               (point.isOlder() && !trustsOlderPoints);
    });
    take(earlier);
    return known().size();
}

// In a worker. The answer is an error after "!", or warnings, a pulse's timing and the point,
// with form feeds between them.
std::string ImmunitySweep::work(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                                std::size_t task) const {
    try {
        circuit.discardPoints();
        circuit.onWork = [timePoints = 0.0](double more) mutable {
            reportProgressOfTask(shareAfter(timePoints += more));
        };
        const std::size_t earlierWarnings = circuit.warnings().size();
        const auto search = [&] {
            return Exposure(circuit, undisturbed, options_, frequencies_[task]).findThreshold();
        };
        ImmunityPoint point = search();
        const double needed = options_.level ? options_.level->at(point.frequency) : HUGE_VAL;
        if (point.status == ImmunityPoint::Status::noConvergence && point.sureUpTo < needed &&
            !circuit.netlist().macromodels().empty() && circuit.addShunts()) {
            point = search();
        }
        const std::vector<std::string>& said = circuit.session().transcript().pluginWarnings();
        std::string warnings =
            circuit.warnings().size() > earlierWarnings ? circuit.warnings().back() + "\n" : "";
        if (!warnings.empty()) {
            circuit.removeShunts(); // or the next point would depend on which worker gets it
        }
        for (const std::string& warning : std::set(said.begin(), said.end())) {
            warnings += warning + "\n";
        }
        const Timing& timing = point.timing;
        return fmt::format("{}\f{} {:d}\f{}", warnings, timing.shift, timing.isReversed,
                           immunityCsv({point}, name_, std::nullopt).text());
    } catch (const std::exception& error) {
        if (options_.pulse) {
            return fmt::format("!{}", error.what());
        }
        return fmt::format("!at {}: {}", showWithUnit(frequencies_[task], "Hz"), error.what());
    }
}

ImmunityPoint ImmunitySweep::understand(const std::string& answer,
                                        std::vector<std::string>& warnings) const {
    if (answer.starts_with('!')) {
        throw InputError(answer.substr(1));
    }
    const std::vector<std::string_view> parts = split(answer, '\f');
    for (const std::string_view warning : split(parts.front(), '\n')) {
        if (!warning.empty() && std::ranges::count(warnings, warning) == 0) {
            warnings.emplace_back(warning);
        }
    }
    ImmunityPoint point =
        readImmunityPoints(std::string(parts.back()), "a worker's answer", name_).front();
    std::istringstream(std::string(parts[1])) >> point.timing.shift >> point.timing.isReversed;
    return point;
}

} // namespace fieldline
