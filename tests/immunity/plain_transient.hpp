#pragma once

#include "formats/files/text.hpp"
#include "tests/support/workbench.hpp"

#include <regex>
#include <sstream>

namespace fieldline::test {

/// A deck's own transient in a fresh ngspice program, with none of the command's code. A plain
/// source on the field node gives the carrier, which rises as a raised cosine over 8 cycles.
class PlainTransient {
public:
    PlainTransient(const std::string& deck, const std::string& vector, double frequency,
                   double field, double phase = 0) {
        std::smatch tran;
        BOOST_REQUIRE(std::regex_search(deck, tran, std::regex("\n\\.tran (\\S+) (\\S+)( uic)?")));
        const std::string source = fmt::format(
            "Bfield field 0 v={0}*sin({1}*time+{4})*(1-cos({2}*min(time*{3},1)))/2",
            field * std::sqrt(2), 2 * pi * frequency, pi, frequency / 8, radians(phase));
        const std::string control =
            fmt::format(".control\ntran {} {} 0 {}{}\nwrdata out {}\nquit\n.endc\n", tran.str(1),
                        tran.str(2), 1 / (120 * frequency), tran.str(3), vector);
        const ScratchFolder folder;
        const Finished run = runInProgram(
            control + std::regex_replace(deck, std::regex("Vfield .*"), source), folder);
        printed_ = run.output;
        std::istringstream rows(readBytes(folder.path() / "out", 100));
        for (double time = 0, value = 0; rows >> time >> value;) {
            result_.traces[0].real.push_back(time);
            result_.traces[1].real.push_back(value);
        }
        BOOST_REQUIRE(values().size() > 100);
    }

    [[nodiscard]] const std::vector<double>& values() const { return result_.traces[1].real; }

    [[nodiscard]] double greatestDepartureFrom(const PlainTransient& other) const {
        double greatest = 0;
        for (std::size_t i = 0; i < values().size(); ++i) {
            const double expected = valueAt(other.result_, "probe", result_.traces[0].real[i]);
            greatest = std::max(greatest, std::abs(values()[i] - expected));
        }
        return greatest;
    }

    /// How often a logic level of 3.3 V leaves its rail.
    [[nodiscard]] int edges() const {
        int count = 0;
        const auto isOnRail = [](double volts) {
            return volts < 1e-3 || volts > 3.299;
        };
        for (std::size_t i = 1; i < values().size(); ++i) {
            count += isOnRail(values()[i - 1]) && !isOnRail(values()[i]) ? 1 : 0;
        }
        return count;
    }

    [[nodiscard]] double measurement(const std::string& name) const {
        std::smatch found;
        BOOST_REQUIRE(std::regex_search(printed_, found, std::regex("\n" + name + " *= *(\\S+)")));
        return std::stod(found.str(1));
    }

private:
    Result result_{"plain", {{"time"}, {"probe"}}};
    std::string printed_;
};

using PlainFailure = std::function<bool(const PlainTransient& with, const PlainTransient& without)>;

inline PlainFailure departsBy(double limit) {
    return [=](const PlainTransient& with, const PlainTransient& without) {
        return with.greatestDepartureFrom(without) >= limit;
    };
}

inline PlainFailure miscounts() {
    return [](const PlainTransient& with, const PlainTransient& without) {
        return with.edges() != without.edges();
    };
}

inline PlainFailure measuresOff(const std::string& name, double share) {
    return [=](const PlainTransient& with, const PlainTransient& without) {
        return std::abs(with.measurement(name) / without.measurement(name) - 1) >= share;
    };
}

/// A plain transient 5 % under the command's threshold must pass, at its worst phase and at others.
/// One 5 % over it must fail.
inline void confirmThreshold(const std::string& deck, std::vector<std::string> criterion,
                             double frequency, const std::string& vector,
                             const PlainFailure& fails) {
    BOOST_TEST_INFO_SCOPE(deck << frequency << " Hz, " << criterion.back());
    const Workbench bench;
    bench.put("deck.cir", deck);
    const std::string at = fmt::format("{}", frequency);
    criterion.insert(criterion.begin(), {"immunity", "deck.cir", "--from", at, "--to", at});
    const Csv csv = bench.csvOf(criterion);
    const double threshold = csv.numbers("e_fail")[0];
    const double phase = csv.numbers("phase")[0];
    BOOST_REQUIRE(threshold > 0);
    const PlainTransient without(deck, vector, frequency, 0);
    for (const double other : {0, 100, 230}) {
        BOOST_TEST(!fails({deck, vector, frequency, 0.95 * threshold, phase + other}, without),
                   "under " << threshold << " at " << phase + other << " degrees");
    }
    BOOST_TEST(fails({deck, vector, frequency, 1.05 * threshold, phase}, without),
               "over " << threshold << " at " << phase << " degrees");
}

} // namespace fieldline::test
