#include "cli/arguments.hpp"

#include "cli/command_line.hpp"
#include "cli/commands/board.hpp"
#include "cli/commands/calibrate.hpp"
#include "cli/commands/doctor.hpp"
#include "cli/commands/estimate.hpp"
#include "cli/commands/immunity.hpp"
#include "cli/commands/run.hpp"
#include "cli/commands/scan.hpp"
#include "cli/commands/setup.hpp"
#include "cli/commands/worst.hpp"
#include "cli/fit_arguments.hpp"
#include "cli/section_arguments.hpp"

namespace fieldline {
namespace {

void declareRun(CLI::App& app, Action& action) {
    Command command(app, action, "run", "Run a deck through libngspice with the plugin loaded",
                    runCommand);
    RunCall& options = *command.options;
    command.option("deck", options.deck, "Any ngspice deck")->required();
    command.option("--probe", options.probes, "Keep only this node, or v(a,b); may be repeated")
        ->type_name("NODE")
        ->allow_extra_args(false);
    command.outputs(options.outputs);
    command.examples("  fieldline run examples/bent_trace.cir --csv out.csv --report out.html");
}

void declareWorst(CLI::App& app, Action& action) {
    Command command(app, action, "worst",
                    "Find the worst direction and polarisation at each frequency", worstCommand);
    WorstCall& options = *command.options;
    command.deckAndProbe(options.deck, options.probe);
    command.flag("--grazing", options.grazing, "Only what a GTEM cell can do: theta=90, psi=0");
    command.sweep(options.sweep);
    command.outputs(options.outputs);
    command.examples(
        "  fieldline worst examples/boyer_line_1.cir --probe near --report worst.html");
}

void declareImmunity(CLI::App& app, Action& action) {
    Command command(app, action, "immunity",
                    "Find the least field, injected level or pulse that makes the circuit fail",
                    immunityCommand);
    ImmunityCall& options = *command.options;
    command.option("deck", options.deck, "An ordinary deck, or a KiCad board")->required();
    auto* const net = command.option("--net", options.board.nets, "The net to test, of a board")
                          ->type_name("NAME")
                          ->allow_extra_args(false);
    command.option("--overrides", options.board.overrides, "Its pins and parts, as for board")
        ->type_name("FILE")
        ->needs(net);
    command.flag("--endless", options.board.hasEndlessPlanes, "Take its planes to have no edge")
        ->needs(net);
    command
        .option("--cable", options.board.cables, "A wire on a connector's ground; may be repeated")
        ->type_name("J1=250mm")
        ->allow_extra_args(false)
        ->needs(net);
    const auto criterion = [&](const std::string& name, const char* type, const char* help) {
        const auto keep = [&options, name](const std::string& value) {
            options.criterionArguments.emplace_back(name, value);
        };
        command.inOrder(name, keep, help)->type_name(type);
    };
    criterion("--probe", "NODE",
              "A node, v(a,b), i(Vname), @name[i] or digital node; may be repeated");
    criterion("--peak", "LIMIT",
              "Fails if that probe departs from the undisturbed circuit by this");
    criterion("--shift", "LIMIT", "Fails if its mean does");
    criterion("--measure", "NAME", "One of the deck's .meas; may be repeated");
    criterion("--within", "X|X%", "Fails if that measurement moves by this");
    command
        .option("--source", options.source,
                "Put the disturbance on this source, not on the field nodes")
        ->type_name("NAME");
    auto* const pulse =
        command.flag("--pulse", options.pulse, "Find the least factor on the deck's own waveform");
    command.number("--from", options.from, "Hz", "First frequency")->excludes(pulse);
    command.number("--to", options.to, "Hz", "Last frequency")->excludes(pulse);
    command.number("--step", options.stepPercent, "%", "From one frequency to the next [1]")
        ->excludes(pulse);
    auto* const am =
        command
            .number("--am", options.modulationDepth, "",
                    "Modulate the amplitude this deeply; 0.8 for 80 %", Sign::notNegative)
            ->excludes(pulse);
    command.number("--am-rate", options.modulationRate, "Hz", "Its frequency [1k]")->needs(am);
    command
        .flag("--keep-peak", options.keepsPeak,
              "Keep the unmodulated carrier's peak, as ISO 11452 does")
        ->needs(am);
    command
        .option("--pm", options.pulseModulation, "Turn the carrier on and off, as in 577us/4.6ms")
        ->type_name("WIDTH/PERIOD")
        ->excludes(pulse)
        ->excludes(am);
    auto* const level =
        command
            .option("--level", options.levelArgument,
                    "Give a verdict against this level: 10V/m, 3V, 100mA, 106dBuA, "
                    "20dBm, a discharge's 4kV, or a CSV of levels against frequency")
            ->type_name("LEVEL");
    command.flag("--strict", options.strict, "Exit with status 1 unless the verdict is PASS")
        ->needs(level);
    auto* const worst = command.flag("--worst-angle", options.worstAngle,
                                     "Take each frequency's worst direction, not the cards'");
    command.flag("--grazing", options.grazing, "Keep that direction to theta=90, psi=0")
        ->needs(worst);
    command
        .option("--max-field,--max-level", options.greatestArgument,
                "Search no higher [100kV/m, 1kV, 20A; 1000 times a pulse]")
        ->type_name("LEVEL");
    command.number("--max-cycles", options.mostCycles, "",
                   "Give up on a steady state after this many [200k]");
    command.number("--settle", options.leastTime, "s", "Keep the carrier on at least this long");
    command.option("--jobs", options.jobs, "Worker processes [all cores]")
        ->check(CLI::Range(1, 4096));
    auto* const resume =
        command.flag("--resume", options.resume, "Keep the points of an interrupted run");
    auto* const shard =
        command.option("--shard", options.shard, "Do only part i of n of the frequencies")
            ->type_name("i/n");
    command.option("--merge", options.parts, "Take all points from the shards' CSV files")
        ->type_name("FILE")
        ->excludes(resume)
        ->excludes(shard)
        ->excludes(pulse);
    pulse->excludes(resume)->excludes(shard);
    command.outputs(options.outputs);
    command.examples(
        "  fieldline immunity examples/sensor_input.cir --probe adc --peak 50mV \\\n"
        "      --from 80MHz --to 1GHz --step 5 --am 0.8 --level 10 --report immunity.html\n"
        "  fieldline immunity examples/rc_oscillator.cir --measure period --within 1% \\\n"
        "      --from 100MHz --to 200MHz --step 20\n"
        "  fieldline immunity examples/sensor_board.kicad_pcb --net /SENSE --peak 50mV \\\n"
        "      --from 80MHz --to 1GHz --step 20 --level 10");
}

void declareScan(CLI::App& app, Action& action) {
    Command command(app, action, "scan", "Move the deck's near-field probe over the board",
                    scanCommand);
    ScanCall& options = *command.options;
    command.deckAndProbe(options.deck, options.probe);
    command.number("--height", options.height, "m",
                   "The probe's z, from the ground plane [the card's]");
    auto* const along =
        command.flag("--along", options.along, "Follow the traces instead of a grid");
    command
        .number("--x", options.x, "m", "First and last x of the grid [around the lines]", Sign::any)
        ->expected(2)
        ->excludes(along);
    command.number("--y", options.y, "m", "First and last y", Sign::any)
        ->expected(2)
        ->excludes(along);
    command
        .option("--grid", options.grid, "Positions in x and in y, or along the traces [50 50; 200]")
        ->expected(1, 2)
        ->check(CLI::Range(1, 100000));
    command.sweep(options.sweep);
    command
        .option("--best", options.best,
                "Write each frequency's best position as CSV [beside --csv]")
        ->type_name("FILE");
    command.outputs(options.outputs);
    command.examples(
        "  fieldline scan examples/probe_scan.cir --probe far --csv map.csv --report scan.html");
}

void declareCalibrate(CLI::App& app, Action& action) {
    Command command(app, action, "calibrate",
                    "Fit a probe's dipole to transmissions measured at several distances",
                    calibrateCommand);
    CalibrateCall& options = *command.options;
    command
        .option("files", options.files,
                "FILE.s2p@DISTANCE or FILE.csv@DISTANCE, or CSV with a distance column")
        ->required();
    command.option("--kind", options.kind, "The injecting probe's field")
        ->required()
        ->transform(CLI::IsMember({"e", "h"}, CLI::ignore_case));
    command
        .option("--factor", options.factor,
                "The receiving probe's volts per V/m or A/m: a number, or a CSV file")
        ->required();
    command
        .number("--effective-height", options.effectiveHeight, "m",
                "From the receiving probe's tip to its centre", Sign::notNegative)
        ->required();
    command
        .option("--position", options.position,
                "Of the receiving probe to the dipole [e: axis, h: side]")
        ->check(CLI::IsMember({"axis", "side"}));
    command.option("--spice", options.spice, "Write a subcircuit from drive voltage to field node")
        ->type_name("FILE");
    command.outputs(options.outputs);
    command.examples(
        "  fieldline calibrate examples/synthetic_h_probe.csv --kind h --factor 0.02 \\\n"
        "      --effective-height 0.9mm --spice probe.lib");
}

void declareEstimate(CLI::App& app, Action& action) {
    Command command(app, action, "estimate",
                    "Estimate the far-field worst case from near-field scans", estimateCommand);
    EstimateCall& options = *command.options;
    auto* const deck = command.option(
        "deck", options.deck, "Gives the true worst case, the trace, and scans if none are given");
    auto* const probe = command.option("--probe", options.probe, "The deck's node to watch")
                            ->type_name("NODE")
                            ->needs(deck);
    deck->needs(probe);
    auto* const electric =
        command.option("--e-scan", options.electricScan, "CSV with f_hz, v and e_mean")
            ->type_name("FILE");
    electric->needs(command.option("--h-scan", options.magneticScan, "CSV with f_hz, v and h_mean")
                        ->type_name("FILE")
                        ->needs(electric));
    command.number("--length", options.length, "m", "Of the trace");
    command.number("--er", options.permittivity, "", "Of the substrate");
    auto* const effective =
        command.number("--ereff", options.effectivePermittivity, "",
                       "Of the trace; without it or a deck, the form is simplified");
    command.flag("--simplified", options.simplified, "Take ereff to be er")->excludes(effective);
    command.number("--field", options.field, "V/m", "Of the incident wave [1]");
    command
        .number("--height", options.height, "m", "The z of simulated scans [1 mm above the trace]")
        ->excludes(electric);
    command.sweep(options.sweep);
    command.outputs(options.outputs);
    command.examples(
        "  fieldline estimate examples/boyer_estimate_b.cir --probe near --report estimate.html");
}

void declareBoard(CLI::App& app, Action& action) {
    Command command(app, action, "board", "Rank a KiCad board's nets by pickup, or export one",
                    boardCommand);
    BoardCall& options = *command.options;
    command.option("file", options.file, "A board of KiCad 4 to 10, with its zones filled")
        ->required();
    auto* const net = command.option("--net", options.nets, "Only this net; may be repeated")
                          ->type_name("NAME")
                          ->allow_extra_args(false);
    auto* const spice =
        command.option("--spice", options.spice, "Write the net, or the pair, as a subcircuit")
            ->type_name("FILE")
            ->needs(net);
    command.option("--direction", options.direction, "Of the wave on its finite board [the worst]")
        ->type_name("SIDE,THETA,PHI,PSI")
        ->needs(spice);
    command.number("--from", options.from, "Hz", "First frequency [80 MHz]");
    command.number("--to", options.to, "Hz", "Last frequency [6 GHz]");
    command.number("--field", options.field, "V/m",
                   "Of the incident wave, RMS as the figures are [10]");
    const auto leavePartsOut = [&options](const std::string&) {
        options.usesParts = false;
    };
    command
        .number("--load", options.resistance, "ohm",
                "Leave the parts out, and put this from each pad to its plane")
        ->each(leavePartsOut);
    command
        .number("--cload", options.capacitance, "F", "Likewise, beside --load or else 50 ohm",
                Sign::notNegative)
        ->each(leavePartsOut);
    command
        .option("--pad", options.padLoads,
                "A resistance or a capacitance for one pad; may be repeated")
        ->type_name("U1.3=10k")
        ->allow_extra_args(false);
    auto* const overrides =
        command.option("--overrides", options.overrides, "Your own pins, parts and limits")
            ->type_name("FILE");
    command.flag("--strict", options.strict, "Exit with status 1 unless the verdict is PASS")
        ->needs(overrides);
    command.flag("--endless", options.hasEndlessPlanes, "Take each plane to have no edge")
        ->excludes("--direction");
    command.option("--cable", options.cables, "A wire on a connector's ground; may be repeated")
        ->type_name("J1=250mm")
        ->allow_extra_args(false);
    StackupOverrides& stackup = options.stackup;
    command.number("--thickness", stackup.boardThickness, "m", "Of the board [the file's]");
    command.number("--height", stackup.outerHeight, "m",
                   "Of the dielectric under each outer layer");
    command.number("--copper", stackup.copperThickness, "m",
                   "Thickness of the copper [the file's, or 35 um]");
    command.number("--er", stackup.permittivity, "", "Of all dielectrics [the file's, or 4.5]");
    command.number("--tand", stackup.lossTangent, "", "Their loss tangent [the file's, or 0.02]",
                   Sign::notNegative);
    command.option("--against", options.against, "Compare with an earlier run's --csv")
        ->type_name("OLD.csv");
    command.option("--pads", options.pads, "Write a CSV with a row for each pad")
        ->type_name("FILE");
    command.outputs(options.outputs);
    command.examples(
        "  fieldline board examples/sensor_board.kicad_pcb --csv nets.csv --report board.html\n"
        "  fieldline board examples/sensor_board.kicad_pcb --net /SENSE --spice sense.lib");
}

void declareSetup(CLI::App& app, Action& action) {
    Command command(app, action, "setup",
                    "Add the plugin to your .spiceinit, so that ngspice loads it", setupCommand);
    SetupCall& options = *command.options;
    command.flag("--undo", options.undo, "Take it out again");
    command.option("--file", options.file, "The file to change [~/.spiceinit]")->type_name("FILE");
    command.outputs(options.outputs);
    command.examples("  fieldline setup\n  fieldline setup --undo");
}

void declareDoctor(CLI::App& app, Action& action) {
    Command command(app, action, "doctor",
                    "Say which ngspice is found and whether the plugin works in it", doctorCommand);
    command.outputs(*command.options);
    command.examples("  fieldline doctor");
}

} // namespace

std::variant<Action, int> parseArguments(int count, const char* const* arguments) {
    CLI::App app("Fieldline tells what an incident field does to a circuit, with ngspice.",
                 "fieldline");
    app.set_version_flag("--version", "fieldline " FIELDLINE_VERSION);
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(34);
    Action action;
    for (const auto declare :
         {declareRun, declareWorst, declareImmunity, declareScan, declareCalibrate, declareEstimate,
          declareSection, declareFit, declareBoard, declareDoctor, declareSetup}) {
        declare(app, action);
    }
    app.footer("Numbers take SPICE suffixes and units: 1.5mm, 80MHz, 1g. Each command has its own "
               "--help.\n"
               "Exit status: 0 on success, 1 when the job fails, 2 for a wrong call.\n\n"
               "Examples:\n"
               "  fieldline run examples/bent_trace.cir --report out.html");
    try {
        app.parse(count, arguments);
    } catch (const CLI::Success& success) {
        return app.exit(success);
    } catch (const CLI::ParseError& error) {
        std::cerr << "fieldline: " << error.what() << "\nRun with --help for the options.\n";
        return 2;
    }
    if (!action) {
        std::cerr << app.help();
        return 2;
    }
    return action;
}

} // namespace fieldline
