#pragma once

#include "analyses/sweep.hpp"
#include "cli/option_numbers.hpp"
#include "cli/report/job.hpp"
#include "models/input_error.hpp"

#include <CLI/CLI.hpp>

// The kinds of option that the commands share, on top of CLI11.
namespace fieldline {

using Action = std::function<void()>;

enum class Sign { any, positive, notNegative };

/// Lets an option take SPICE suffixes and its unit.
inline CLI::Validator inUnit(const std::string& unit, Sign sign) {
    const auto convert = [=](std::string& text) -> std::string {
        const std::optional<double> value = optionNumber(text, unit);
        if (!value) {
            return text + " is not a number" + (unit.empty() ? "" : " in " + unit);
        }
        if ((sign == Sign::positive && *value <= 0) || (sign == Sign::notNegative && *value < 0)) {
            return text + (sign == Sign::positive ? " is not positive" : " is negative");
        }
        text = show(*value, 17);
        return {};
    };
    return {convert, ""};
}

/// Declares one command, and makes it the action if the command line names it.
template <typename Options>
class Command {
public:
    Command(CLI::App& app, Action& action, const char* name, const char* summary,
            void (*job)(const Options&))
        : command_(app.add_subcommand(name, summary)) {
        command_->callback([&action, job, given = options] {
            action = [job, given] {
                job(*given);
            };
        });
    }

    template <typename Value>
    CLI::Option* option(const std::string& name, Value& value, const std::string& help) {
        return command_->add_option(name, value, help);
    }

    template <typename Value>
    CLI::Option* number(const std::string& name, Value& value, const std::string& unit,
                        const std::string& help, Sign sign = Sign::positive) {
        const std::string shown = unit.empty() ? "NUMBER" : unit;
        return option(name, value, help)->transform(inUnit(unit, sign))->type_name(shown);
    }

    /// An option that may be repeated, and whose place among others matters.
    CLI::Option* inOrder(const std::string& name,
                         const std::function<void(const std::string&)>& take,
                         const std::string& help) {
        return command_->add_option_function(name, take, help)->trigger_on_parse();
    }

    CLI::Option* flag(const std::string& name, bool& value, const std::string& help) {
        return command_->add_flag(name, value, help);
    }

    void outputs(Outputs& files) {
        option("--csv", files.csv, "Write the results as CSV")->type_name("FILE");
        flag("--spreadsheet", files.spreadsheet, "Mark names such as +3V3 as text in the CSV");
        option("--report", files.report, "Write a self-contained HTML report")
            ->type_name("FILE.html");
        option("--plot", files.plot, "Write the report's first plot")->type_name("FILE.svg");
    }

    void deckAndProbe(std::string& deck, std::string& probe) {
        option("deck", deck, "An ordinary deck with at least one exposed line")->required();
        option("--probe", probe, "The node to watch, or the difference v(a,b)")
            ->required()
            ->type_name("NODE");
    }

    void sweep(Sweep& range) {
        auto* const from =
            number("--from", range.from, "Hz", "First frequency, instead of the deck's .ac");
        auto* const to = number("--to", range.to, "Hz", "Last frequency")->needs(from);
        from->needs(to);
        option("--points", range.points, "About this many between them, on a log scale [200]")
            ->check(CLI::Range(1, 1000000))
            ->needs(from);
    }

    void examples(const std::string& text) { command_->footer("Examples:\n" + text); }

    std::shared_ptr<Options> options = std::make_shared<Options>();

private:
    CLI::App* command_;
};

} // namespace fieldline
