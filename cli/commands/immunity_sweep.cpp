#include "cli/commands/immunity_sweep.hpp"

#include "cli/analysis/parallel.hpp"
#include "cli/analysis/worker_pool.hpp"
#include "cli/files/numbers.hpp"
#include "cli/files/text.hpp"
#include "cli/files/text_file.hpp"
#include "cli/report/progress.hpp"
#include "models/input_error.hpp"

#include <boost/crc.hpp>
#include <fmt/core.h>

namespace fieldline {
namespace {

constexpr double mostFrequencies = 1e5;

/// Each is the one before plus the step, as IEC 61000-4-3 has it, and the last is `to`.
std::vector<double> testFrequencies(const ImmunityOptions& options) {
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

ExposureSettings exposureSettings(const ImmunityOptions& options) {
    if (!options.peak && !options.shift) {
        throw UsageError("give the criterion: --peak VOLTS or --shift VOLTS");
    }
    if (options.modulationDepth > 1) {
        throw UsageError(
            fmt::format("--am {} is above 1; write 0.8 for 80 %", options.modulationDepth));
    }
    if (options.level > options.greatestField) {
        throw UsageError("--level lies above --max-field");
    }
    const Criterion criterion{options.peak ? Criterion::Kind::peak : Criterion::Kind::shift,
                              options.peak.value_or(options.shift.value_or(0))};
    return {options.probe,      criterion,         options.modulationDepth, options.greatestField,
            options.mostCycles, options.leastTime, options.worstAngle,      options.grazing};
}

/// Stands for all that a point's result depends on, so that parts of different sweeps never mix.
std::string sweepName(const Deck& deck, const ExposureSettings& settings) {
    const std::string facts =
        fmt::format("{} {} {} {} {} {} {} {} {}", deck.fingerprint(), lowered(settings.probe),
                    static_cast<int>(settings.criterion.kind), settings.criterion.limit,
                    settings.modulationDepth, settings.greatestField, settings.leastTime,
                    settings.worstAngle, settings.grazing);
    boost::crc_32_type checksum;
    checksum.process_bytes(facts.data(), facts.size());
    return fmt::format("s{:08x}", checksum.checksum());
}

} // namespace

ImmunitySweep::ImmunitySweep(const ImmunityOptions& options, const Deck& deck, Job& job)
    : options_(options), job_(job), settings_(exposureSettings(options)),
      name_(sweepName(deck, settings_)), frequencies_(testFrequencies(options)),
      points_(frequencies_.size()) {
    const std::string& result =
        options.outputs.csv.empty() ? options.outputs.report : options.outputs.csv;
    journalPath_ = result.empty() || result.starts_with("/dev/") ? "" : result + ".partial";
    if (options.resume && journalPath_.empty()) {
        throw UsageError("--resume needs the --csv or --report of the run that it continues");
    }
    Session& session = Session::get();
    // Threads would not survive the fork, and the workers use all cores already.
    session.command("set num_threads=1");
    session.load(deck.bare(), false);
    // A fault in the deck or the probe shows here, once.
    const Exposure trial(session, settings_, options.to);
    job.relay(session.transcript());
}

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

Journal ImmunitySweep::simulate() {
    if (options_.resume) {
        resume();
    }
    Journal journal(journalPath_, known(), name_, options_.level);
    const std::vector<std::size_t> pending = tasks();
    Progress progress;
    double done = 0;
    const auto collect = [&](std::size_t task, const std::optional<std::string>& answer) {
        progress.clear();
        points_[task] = answer ? understand(*answer) : ImmunityPoint{frequencies_[task]};
        journal.add(*points_[task]);
        progress.update("immunity", ++done / static_cast<double>(pending.size()));
    };
    const int workers = options_.jobs > 0 ? options_.jobs : availableCores();
    if (!runInWorkers(pending, workers, {[&](std::size_t task) { return work(task); }, collect})) {
        const std::string kept = journalPath_.empty() ? "give --csv to keep results as they come"
                                                      : "they are in " + journalPath_ +
                                                            ", and --resume goes on from there";
        throw InputError(fmt::format("interrupted with {} of {} frequencies done; {}",
                                     known().size(), points_.size(), kept));
    }
    return journal;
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

void ImmunitySweep::resume() {
    const std::string& csv = options_.outputs.csv;
    std::vector<ImmunityPoint> earlier;
    if (std::filesystem::exists(journalPath_)) {
        earlier = Journal::recover(journalPath_, name_);
    } else if (std::filesystem::exists(csv)) {
        earlier = readImmunityPoints(readText(csv, 100), csv, name_);
    }
    std::erase_if(earlier, [](const ImmunityPoint& point) {
        return point.status == ImmunityPoint::Status::crashed ||
               point.status == ImmunityPoint::Status::noConvergence;
    });
    take(earlier);
    job_.say(
        fmt::format("Resumed with {} of {} frequencies done.", known().size(), points_.size()));
}

// In a worker. The answer is an error after "!", or new warnings, a form feed and the point.
std::string ImmunitySweep::work(std::size_t task) const {
    try {
        Session& session = Session::get();
        Exposure exposure(session, settings_, frequencies_[task]);
        const Threshold threshold = exposure.threshold();
        const PlaneWave wave = exposure.direction().value_or(PlaneWave{NAN, NAN, NAN});
        using Status = ImmunityPoint::Status;
        constexpr std::array statuses{Status::found, Status::noFailure, Status::noConvergence};
        const Status status = statuses[static_cast<std::size_t>(threshold.outcome)];
        const ImmunityPoint point{frequencies_[task],
                                  status,
                                  status == Status::found ? threshold.level : NAN,
                                  threshold.passed > 0 ? threshold.passed : NAN,
                                  wave.theta,
                                  wave.phi,
                                  wave.psi};
        std::string warnings;
        for (const std::string& warning : session.transcript().pluginWarnings()) {
            warnings += warning + "\n";
        }
        return warnings + "\f" + immunityCsv({point}, name_, std::nullopt).text();
    } catch (const std::exception& error) {
        return fmt::format("!at {}: {}", showWithUnit(frequencies_[task], "Hz"), error.what());
    }
}

ImmunityPoint ImmunitySweep::understand(const std::string& answer) {
    if (answer.starts_with('!')) {
        throw InputError(answer.substr(1));
    }
    const std::vector<std::string_view> parts = split(answer, '\f');
    for (const std::string_view warning : split(parts.front(), '\n')) {
        if (!warning.empty()) {
            job_.warn(std::string(warning));
        }
    }
    return readImmunityPoints(std::string(parts.back()), "a worker's answer", name_).front();
}

} // namespace fieldline
