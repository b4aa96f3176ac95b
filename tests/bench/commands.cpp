#include "tests/bench/bench.hpp"
#include "tests/support/board_text.hpp"

namespace fieldline::test {
namespace {

/// Nets of about 100 mm with a branch, a via and three pads, in tiles of 90 with their own planes.
/// The planes have the round clearances that make real files large.
std::string largeBoard(int tiles) {
    Dice dice(1);
    BoardText board(4);
    for (int tile = 0; tile < tiles; ++tile) {
        const Point origin{150.0 * (tile % 5), 150.0 * std::floor(tile / 5.0)};
        std::vector<Point> outline{origin, origin + Point{140, 0}, origin + Point{140, 140},
                                   origin + Point{0, 140}};
        for (int hole = 0; hole < 1650; ++hole) {
            const Point centre = origin + Point{dice.between(5, 135), 139 - hole * 0.08};
            outline.push_back({origin.x, centre.y});
            for (int step = 0; step <= 32; ++step) {
                outline.push_back(
                    centre + 0.03 * Point{-std::cos(pi * step / 16), std::sin(pi * step / 16)});
            }
            outline.push_back({origin.x, centre.y});
        }
        board.zone("GND", "In1.Cu", outline).zone("GND", "In2.Cu", outline);
        for (int index = 0; index < 90; ++index) {
            const std::string net = fmt::format("N{}_{}", tile, index);
            std::vector<Point> path{origin + Point{dice.between(5, 30), dice.between(40, 100)}};
            for (int segment = 0; segment < 20; ++segment) {
                path.push_back(path.back() + dice.between(1, 7) * Point{1, dice.below(3) - 1.0});
            }
            board.track(net, {path.begin(), path.begin() + 13}).via(net, path[12]);
            board.track(net, {path.begin() + 12, path.end()}, "B.Cu");
            const Point branch = path[6] + Point{0, 10};
            board.track(net, {path[6], branch}).pad(net, 'A' + net, path.front());
            board.pad(net, 'B' + net, path.back(), "B.Cu").pad(net, 'C' + net, branch);
        }
    }
    return board.text();
}

/// One direction and polarisation of the search by brute force.
double secondsPerAltermod(const std::string& deck) {
    constexpr int samples = 50;
    simulate(deck, "op");
    return seconds([] {
               for (int phi = 0; phi < samples; ++phi) {
                   Session::get().command(fmt::format("altermod trace phi={}", phi));
                   Session::get().analyse("ac lin 1000 6meg 6g");
               }
           }) /
           samples;
}

/// openEMS drives one of the two pads, on one core. The command does both, on all cores.
void raceOpenEms(const ScratchFolder& folder) {
    constexpr int notInstalled = 3;
    const std::string what = "solid board, 0.3 to 3 GHz, times faster than openEMS";
    const std::optional<Finished> peer =
        runProgram({sourcePath("scripts/openems-references"), "--time"});
    if (!peer || peer->status == notInstalled) {
        row(what, "skipped: install openems and python3-openems");
        return;
    }
    if (peer->status != 0) {
        throw std::runtime_error("openEMS failed: " + peer->errors);
    }
    const double theirs = std::stod(peer->output.substr(peer->output.rfind("seconds:") + 8));
    const auto rank = [&] {
        measureCommand({"board", sourcePath("tests/boards/solid.kicad_pcb"), "--load", "50",
                        "--from", "300MHz", "--to", "3GHz", "--csv", "b.csv"},
                       folder.path());
    };
    const double ours = seconds(rank, 3);
    atLeast(what, theirs / ours, 30,
            fmt::format("{:.2f} s; {:.0f} s for one pad on one core", ours, theirs));
}

/// The filter leaves the mean as it is, so both have one threshold.
void raceSlowAndQuickFilter(const ScratchFolder& folder) {
    const auto search = [&](const std::string& capacitor) {
        const std::string deck = folder.write(
            "rectifier.cir",
            "* a rectifier\nV1 in 0 0\nR1 in port 50\nC1 port anode 22p\nV2 vdd 0 3.3\n"
            "R2 vdd anode 33k\nD1 anode 0 d\n.model d d(is=5f rs=5 cjo=0.4p)\n"
            "R3 anode out 20k\nC2 out 0 " +
                capacitor + "\n");
        const double time = seconds(
            [&] {
                measureCommand({"immunity", deck, "--source", "V1", "--probe", "out", "--shift",
                                "20mV", "--from", "200MHz", "--to", "400MHz", "--step", "5",
                                "--jobs", "1", "--csv", "r.csv"},
                               folder.path());
            },
            3);
        return std::pair{time, Csv(folder.path() / "r.csv").numbers("e_fail")};
    };
    const auto [quickTime, quick] = search("1p");
    const auto [slowTime, slow] = search("50n");
    double worst = 0;
    for (std::size_t i = 0; i < quick.size(); ++i) {
        worst = std::max(worst, std::abs(slow.at(i) / quick[i] - 1));
    }
    atMost(
        "a rectifier with a filter of 1 ms, times as long as with 20 ns", slowTime / quickTime, 5,
        fmt::format("{:.2f} s and {:.2f} s for {} frequencies", slowTime, quickTime, quick.size()));
    atMost("the worst difference of their thresholds, %", 100 * worst, 3);
}

} // namespace

void benchSweeps() {
    const ScratchFolder folder;
    const std::string deck =
        "* a bent trace\nVfield field 0 dc 0 ac 1\nA1 field near far trace\n"
        ".model trace fl_taylor(path=[0 0 40m 0 40m 25m 90m 25m] w=0.67m h=0.36m er=4.6 phi=0)\n"
        "R1 near 0 20\nR2 far 0 300\n.ac lin 1000 6meg 6g\n";
    const auto timeOf = [&](const std::vector<std::string>& arguments) {
        return measureCommand(arguments, folder.path()).seconds;
    };
    const double worst =
        timeOf({"worst", folder.write("bent.cir", deck), "--probe", "far", "--csv", "w.csv"});
    atMost("worst, 1,000 frequencies, s", worst, 2);
    atLeast("times faster than altermod in steps of 1 degree",
            91 * 360 * 2 * secondsPerAltermod(deck) / worst, 1000, "two polarisations a direction");
    atMost("scan, 100 x 100 positions, 100 frequencies, s",
           timeOf({"scan", sourcePath("examples/probe_scan.cir"), "--probe", "far", "--grid", "100",
                   "100", "--from", "10MHz", "--to", "1GHz", "--points", "100", "--csv", "s.csv"}),
           10);
}

void benchImmunity() {
    const ScratchFolder folder;
    const auto sweep = [&](const std::string& deck, const std::string& probe) {
        return measureCommand({"immunity", sourcePath("examples/" + deck), "--probe", probe,
                               "--shift", "10mV", "--from", "80MHz", "--to", "1GHz", "--jobs", "1",
                               "--csv", "i.csv"},
                              folder.path())
            .seconds;
    };
    atMost("immunity, bent_trace, 80 MHz to 1 GHz on one core, s", sweep("bent_trace.cir", "far"),
           60);
    const double whole = sweep("rectified_offset.cir", "out");
    row("the same, rectified_offset, s", fmt::format("{:.1f}", whole));

    // The floor: one plain transient of 40 cycles at each threshold, were that known.
    const Csv thresholds(folder.path() / "i.csv");
    const std::vector<double> frequencies = thresholds.numbers("f_hz");
    const std::vector<double> fields = thresholds.numbers("e_fail");
    const std::string deck = sourceText("examples/rectified_offset.cir");
    double floor = 0;
    for (std::size_t i = 0; i < frequencies.size(); ++i) {
        const double f = frequencies[i];
        const std::string carrier = fmt::format("{} {}", std::sqrt(2) * fields[i], f);
        Session::get().load(
            Deck::fromText(replaced(deck, "283 900meg", carrier)).bare().with(".save out"), false);
        floor +=
            seconds([&] { Session::get().analyse(fmt::format("tran {} {}", 0.025 / f, 40 / f)); });
    }
    atMost("times one settled transient for each frequency", whole / floor, 2.2);
    raceSlowAndQuickFilter(folder);
}

void benchBoards() {
    const ScratchFolder folder;
    const auto rank = [&](const std::string& file, std::vector<std::string> more = {}) {
        more.insert(more.begin(), {"board", file, "--csv", "b.csv"});
        return measureCommand(more, folder.path());
    };
    const auto withMemory = [](const Measured& run) {
        return fmt::format("{:.0f} MB", run.megabytes);
    };
    const std::vector<std::string> endless{"--endless", "--report", "b.html"};
    const std::string video = "/usr/share/kicad/demos/video/video.kicad_pcb";
    const double bare = rank(video, {"--load", "50", "--endless", "--report", "b.html"}).seconds;
    const double withParts = rank(video, endless).seconds;
    row("KiCad's video demo on endless planes, with the report, s",
        fmt::format("{:.1f} with parts, {:.1f} without", withParts, bare));
    const Measured finite = rank(video);
    atMost("the same on finite planes, without the report, s", finite.seconds, 120,
           withMemory(finite));
    for (const std::string name : {"solid", "edge", "slot", "notch", "loop", "cable"}) {
        const std::string file = sourcePath("tests/boards/rectangles/" + name + ".kicad_pcb");
        std::vector<std::string> options{"--load", "50"};
        if (name == "cable") {
            options.insert(options.end(), {"--cable", "J1=250mm"});
        }
        atMost("the small board \"" + name + "\", s", rank(file, options).seconds, 3);
    }
    const Measured quarter = rank(folder.write("small.kicad_pcb", largeBoard(5)), endless);
    const std::string text = largeBoard(20);
    const std::string large = folder.write("large.kicad_pcb", text);
    const Measured whole = rank(large, endless);
    atMost(
        fmt::format("synthetic board of 1,800 nets and {} MB, endless, s", text.size() / 1000000),
        whole.seconds, 40);
    atMost("its memory, MB", whole.megabytes, 500);
    row("time and memory against a quarter of it",
        fmt::format("{:.1f} and {:.1f} times", whole.seconds / quarter.seconds,
                    whole.megabytes / quarter.megabytes));
    const Measured largeFinite = rank(large);
    atMost("its memory on finite planes, MB", largeFinite.megabytes, 500,
           fmt::format("{:.0f} s", largeFinite.seconds));
    raceOpenEms(folder);
}

} // namespace fieldline::test
