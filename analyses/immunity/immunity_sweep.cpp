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

namespace fieldline {
namespace {

constexpr double mostFrequencies = 1e5;

/// Stands for all that a point's result depends on, so that parts of different sweeps never mix.
/// Stored shards carry it, so it must stay the same for the same call.
std::string sweepName(const Deck& deck, const ImmunityOptions& options) {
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
    boost::crc_32_type checksum;
    checksum.process_bytes(facts.data(), facts.size());
    return fmt::format("s{:08x}", checksum.checksum());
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
    if (options.shard.empty()) {
        return all;
    }
    const std::vector<std::string_view> parts = split(options.shard, '/');
    const double index = plainNumber(parts.front()).value_or(0);
    const double count = parts.size() == 2 ? plainNumber(parts.back()).value_or(0) : 0;
    if (index < 1 || index > count || count > mostFrequencies || std::fmod(index, 1) != 0 ||
        std::fmod(count, 1) != 0) {
        throw UsageError("--shard " + options.shard + " is not i/n with i from 1 to n");
    }
    std::vector<double> own;
    for (auto i = static_cast<std::size_t>(index) - 1; i < all.size();
         i += static_cast<std::size_t>(count)) {
        own.push_back(all[i]);
    }
    return own;
}

ImmunitySweep::ImmunitySweep(const Deck& deck, const ImmunityOptions& options)
    : options_(options), name_(sweepName(deck, options)), frequencies_(testFrequencies(options)),
      points_(frequencies_.size()) {}

void ImmunitySweep::merge() {
    for (const std::string& part : options_.parts) {
        take(readImmunityPoints(readText(part, 100), part, name_));
    }
    if (const std::vector<std::size_t> missing = tasks(); !missing.empty()) {
        throw InputError(fmt::format("the parts lack {} of {} frequencies, the first at {}",
                                     missing.size(), points_.size(),
                                     showWithUnit(frequencies_[missing.front()], "Hz")));
    }
}

std::vector<std::string> ImmunitySweep::simulate(CircuitUnderTest& circuit,
                                                 const Undisturbed& undisturbed,
                                                 const std::function<void(double)>& progress) {
    const Journal journal(options_.journal, known(), name_, options_.level);
    const std::vector<std::size_t> pending = tasks();
    std::vector<std::string> warnings;
    double done = 0;
    const auto collect = [&](std::size_t task, const std::optional<std::string>& answer) {
        points_[task] = answer ? understand(*answer, warnings) : ImmunityPoint{frequencies_[task]};
        journal.add(*points_[task]);
        if (progress) {
            progress(++done / static_cast<double>(pending.size()));
        }
    };
    const auto inWorker = [&](std::size_t task) {
        return work(circuit, undisturbed, task);
    };
    const int workers = options_.jobs > 0 ? options_.jobs : availableCores();
    if (!runInWorkers(pending, workers, {inWorker, collect})) {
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
        earlier = Journal::recover(options_.journal, name_);
    } else if (std::filesystem::exists(csv)) {
        earlier = readImmunityPoints(readText(csv, 100), csv, name_);
    }
    std::erase_if(earlier, [&](const ImmunityPoint& point) {
        return point.status == ImmunityPoint::Status::crashed ||
               point.status == ImmunityPoint::Status::noConvergence ||
               (point.isOlder() && !trustsOlderPoints);
    });
    take(earlier);
    return known().size();
}

// In a worker. The answer is an error after "!", or warnings, a form feed and the point.
std::string ImmunitySweep::work(CircuitUnderTest& circuit, const Undisturbed& undisturbed,
                                std::size_t task) const {
    try {
        circuit.discardPoints();
        Exposure exposure(circuit, undisturbed, options_, frequencies_[task]);
        const ImmunityPoint point = exposure.findThreshold();
        const std::vector<std::string>& said = circuit.session().transcript().pluginWarnings();
        std::string warnings = exposure.doubt() + "\n";
        for (const std::string& warning : std::set(said.begin(), said.end())) {
            warnings += warning + "\n";
        }
        return warnings + "\f" + immunityCsv({point}, name_, std::nullopt).text();
    } catch (const std::exception& error) {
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
    return readImmunityPoints(std::string(parts.back()), "a worker's answer", name_).front();
}

} // namespace fieldline
