#include "formats/tables/touchstone.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"
#include "models/input_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

namespace fieldline {
namespace {

constexpr std::size_t valuesPerNoisePoint = 5;
constexpr std::size_t longestQuote = 40;

std::size_t wholeNumber(std::string_view text) {
    const double value = plainNumber(text).value_or(0);
    if (value < 1 || value > 1e9 || value != std::floor(value)) {
        throw InputError(fmt::format("\"{}\" is no count", text.substr(0, longestQuote)));
    }
    return static_cast<std::size_t>(value);
}

/// From an ending such as .s4p, or 0.
std::size_t portsInName(const std::string& name) {
    const std::string ending = lowered(name.substr(std::min(name.rfind('.'), name.size())));
    const bool matches =
        ending.size() >= 4 && ending.size() <= 7 && contains("syz", ending.substr(1, 1)) &&
        ending.find_first_not_of("0123456789", 2) == ending.size() - 1 && ending.back() == 'p';
    return matches ? std::stoul(ending.substr(2)) : 0;
}

/// The characters after the decimal point, exponent included.
std::size_t fractionLength(std::string_view number) {
    return number.size() - std::min(number.find('.'), number.size());
}

bool bearsOnTransmission(const std::string& keyword) {
    return keyword == "[reference]" || keyword == "[two-port data order]" ||
           keyword == "[mixed-mode order]" || keyword == "[number of frequencies]" ||
           keyword == "[begin information]";
}

class TouchstoneReader {
public:
    enum class Purpose { transmission, network };

    TouchstoneReader(Purpose purpose, std::size_t ports) : whole_(purpose == Purpose::network) {
        result_.ports = ports;
    }

    TouchstoneNetwork read(const std::string& text, const std::string& name) {
        std::size_t number = 0;
        try {
            bool unfinished = false;
            for (const std::string_view line : split(text, '\n')) {
                const std::string_view content = trimmed(line.substr(0, line.find('!')));
                ++number;
                line_ = content.empty() && whole_ ? line_ : number;
                unfinished = !content.empty() && line.ends_with(content);
                readLine(lowered(content));
                if (section_ == Section::end || (section_ == Section::noise && !whole_)) {
                    break;
                }
            }
            finish(unfinished);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}:{}: {}", name, line_, error.what()));
        }
        return std::move(result_);
    }

private:
    enum class Section { header, references, information, data, noise, end };
    enum class Shape { full, lower, upper };
    using Parameter = TouchstoneNetwork::Parameter;

    void readLine(std::string line) {
        if (section_ == Section::information) {
            section_ = line.starts_with("[end information]") ? Section::header : section_;
        } else if (line.starts_with('#')) {
            readOptions(line.substr(1));
        } else if (line.starts_with('[')) {
            readKeyword(line);
        } else {
            if (const std::size_t blank = line.find_first_of(" \t"); blank != std::string::npos) {
                line.replace(0, blank, withoutThousands(line.substr(0, blank)));
            }
            // Under a decimal comma there is no point in the line; beside points, commas part the
            // values.
            std::ranges::replace(line, ',',
                                 contains(line, ".") || words(line).size() == 1 ? ' ' : '.');
            std::ranges::replace(line, ';', ' ');
            readNumbers(words(line));
        }
    }

    void finish(bool lastLineUnfinished) {
        requireWholePoint();
        const std::size_t points = result_.frequencies.size();
        if (points == 0) {
            throw InputError("no data");
        }
        if (announced_ != 0 && announced_ != points) {
            throw InputError(fmt::format("[Number of Frequencies] is {}, but there are {}{}",
                                         announced_, points,
                                         points < announced_ ? "; the file is cut short" : ""));
        }
        if (whole_ && lastLineUnfinished && section_ == Section::data && points > 3 &&
            lastFraction_ < shortestFraction_) {
            if (shortestFraction_ == longestFraction_) {
                throw InputError("the last number has fewer digits than those above it, and no "
                                 "line end; the file is cut short");
            }
            result_.warnings.push_back(fmt::format(
                "line {} ends in a short number and no line end; the file may be cut short",
                line_));
        }
    }

    void requireWholePoint() const {
        if (!pending_.empty()) {
            throw InputError(fmt::format(
                "the last point has {} of {} values; the file is cut short, or is no {}",
                pending_.size(), valuesPerPoint(), kindOfNetwork()));
        }
    }

    void readOptions(const std::string& line) {
        if (std::exchange(hasOptions_, true)) {
            return; // only the first counts
        }
        const std::map<std::string_view, double> units{
            {"hz", 1}, {"khz", 1e3}, {"mhz", 1e6}, {"ghz", 1e9}, {"thz", 1e12}};
        const std::vector<std::string_view> options = words(line);
        for (auto option = options.begin(); option != options.end(); ++option) {
            if (units.contains(*option)) {
                unit_ = units.at(*option);
            } else if (*option == "ri" || *option == "ma" || *option == "db") {
                format_ = *option;
            } else if (*option == "r" && option + 1 != options.end()) {
                result_.references = {referenceIn(*++option)};
                while (whole_ && option + 1 != options.end() && plainNumber(option[1])) {
                    result_.references.push_back(referenceIn(*++option));
                }
            } else if (whole_ && (*option == "z" || *option == "y")) {
                result_.parameter = *option == "z" ? Parameter::impedance : Parameter::admittance;
            } else if (*option != "s") {
                throw InputError(fmt::format(
                    "the option {} is not understood; {}-parameters in RI, MA or DB are needed",
                    option->substr(0, longestQuote), whole_ ? "S-, Z- or Y" : "S"));
            }
        }
    }

    [[nodiscard]] double referenceIn(std::string_view text) const {
        std::string number(
            text.substr(0, whole_ ? text.find_last_not_of(",;") + 1 : text.find(',')));
        std::ranges::replace(number, ',', '.');
        const double ohms = plainNumber(number).value_or(0);
        if (ohms <= 0) {
            throw InputError(
                fmt::format("{} is no reference impedance", text.substr(0, longestQuote)));
        }
        return ohms;
    }

    void readKeyword(const std::string& line) {
        const std::string keyword = line.substr(0, line.find(']') + 1);
        const std::vector<std::string_view> values =
            words(std::string_view(line).substr(keyword.size()));
        const std::string_view value = values.empty() ? "" : values.front();
        isVersion2_ = true;
        section_ = Section::header;
        if (keyword == "[network data]") {
            section_ = Section::data;
        } else if (keyword == "[noise data]" || keyword == "[end]") {
            requireWholePoint();
            section_ = keyword == "[end]" ? Section::end : Section::noise;
        } else if (whole_ || bearsOnTransmission(keyword)) {
            readHeader(keyword.empty() ? line : keyword, value, values);
        } else if ((keyword == "[number of ports]" && value != "2") ||
                   (keyword == "[matrix format]" && value != "full")) {
            throw InputError(line + ": a full two-port is needed");
        }
    }

    void readHeader(const std::string& keyword, std::string_view value,
                    const std::vector<std::string_view>& values) {
        const std::map<std::string_view, Shape> shapes{
            {"full", Shape::full}, {"lower", Shape::lower}, {"upper", Shape::upper}};
        if (!result_.lines.empty()) {
            throw InputError(keyword.substr(0, longestQuote) + " comes after the data have begun");
        }
        if (keyword == "[number of ports]") {
            result_.ports = wholeNumber(value);
            requirePorts();
        } else if (keyword == "[number of frequencies]") {
            announced_ = wholeNumber(value);
        } else if (keyword == "[two-port data order]" && (value == "12_21" || value == "21_12")) {
            rowByRow_ = value == "12_21";
        } else if (keyword == "[matrix format]" && shapes.contains(value)) {
            shape_ = shapes.at(value);
        } else if (keyword == "[reference]") {
            result_.references.clear();
            section_ = Section::references;
            readNumbers(values);
        } else if (keyword == "[begin information]") {
            section_ = Section::information;
        } else if (keyword == "[mixed-mode order]") {
            throw InputError("mixed-mode data are not read; save them single-ended");
        } else if (keyword != "[version]" && keyword != "[number of noise frequencies]") {
            throw InputError(fmt::format("{} {} is not understood", keyword.substr(0, longestQuote),
                                         value.substr(0, longestQuote)));
        }
    }

    void readNumbers(const std::vector<std::string_view>& texts) {
        if (texts.empty()) {
            return;
        }
        if (section_ == Section::references) {
            for (const std::string_view text : texts) {
                result_.references.push_back(referenceIn(text));
            }
        } else if (section_ == Section::noise) {
            if (texts.size() != valuesPerNoisePoint) {
                throw InputError(fmt::format("a line of noise data has {} values, not {}",
                                             texts.size(), valuesPerNoisePoint));
            }
        } else if (whole_ || !isVersion2_ || section_ == Section::data) {
            readData(texts);
        }
    }

    void requirePorts() const {
        if (result_.ports == 0) {
            throw InputError("the number of ports is unknown; the file's name must end in .s1p to "
                             ".s8p, or it must have [Number of Ports]");
        }
        if (result_.ports > TouchstoneNetwork::mostPorts) {
            throw InputError(fmt::format("{} ports are more than the limit of {}", result_.ports,
                                         TouchstoneNetwork::mostPorts));
        }
    }

    void beginData() {
        // The standard's default is GHz and MA, but a lost option line would go unnoticed that way.
        if (!hasOptions_) {
            throw InputError("data come before an option line such as # MHz S DB R 50, so their "
                             "unit is unknown");
        }
        requirePorts();
        std::vector<double>& references = result_.references;
        if (references.size() <= 1) {
            references = std::vector(result_.ports, references.empty() ? 50 : references.front());
        }
        if (references.size() != result_.ports) {
            throw InputError(fmt::format("there are {} reference impedances for {} ports",
                                         references.size(), result_.ports));
        }
        section_ = Section::data;
    }

    [[nodiscard]] double valueOf(std::string_view text) const {
        if (whole_ && text == "-inf" && format_ == "db" && pending_.size() % 2 == 1) {
            return -HUGE_VAL; // a magnitude of 0
        }
        const std::optional<double> value = plainNumber(text);
        if (!value) {
            throw InputError(fmt::format("{} is not a number", text.substr(0, longestQuote)));
        }
        return *value;
    }

    void readData(const std::vector<std::string_view>& texts) {
        beginData();
        const bool startsPoint = pending_.empty();
        for (const std::string_view text : texts) {
            pending_.push_back(valueOf(text));
        }
        const double frequency = pending_[0] * unit_;
        if (!std::isfinite(frequency) || (whole_ && frequency < 0)) {
            throw InputError(fmt::format("the frequency {} is out of range", texts.front()));
        }
        if (startsPoint && !result_.frequencies.empty()) {
            const bool couldBeNoise = result_.ports == 2 && texts.size() == valuesPerNoisePoint &&
                                      !(whole_ && isVersion2_);
            if (couldBeNoise && frequency <= result_.frequencies.back()) {
                pending_.clear();
                section_ = Section::noise;
                return;
            }
            // The segments of a sweep may share their ends.
            if (frequency < result_.frequencies.back()) {
                throw InputError(fmt::format("the frequency {} does not rise", texts.front()));
            }
        }
        if (startsPoint) {
            result_.lines.push_back(line_);
        }
        // A continued point goes on in whole pairs; an odd count would start another point. Where
        // the points are counted, lines may break anywhere.
        if (pending_.size() > valuesPerPoint() || (pending_.size() % 2 == 0 && announced_ == 0)) {
            const std::string start = whole_ && !startsPoint
                                          ? fmt::format(", from line {} on", result_.lines.back())
                                          : "";
            throw InputError(fmt::format("a point has {} values here{}; a {} has {}",
                                         pending_.size(), start, kindOfNetwork(),
                                         valuesPerPoint()));
        }
        if (pending_.size() == valuesPerPoint()) {
            addPoint(texts.back());
        }
    }

    void addPoint(std::string_view lastNumber) {
        const std::size_t ports = result_.ports;
        std::vector<Complex> matrix(ports * ports);
        std::size_t index = 1;
        for (std::size_t row = 0; row < ports; ++row) {
            const std::size_t end = shape_ == Shape::lower ? row + 1 : ports;
            for (std::size_t column = shape_ == Shape::upper ? row : 0; column < end; ++column) {
                const bool needed = whole_ || row != column;
                const Complex value = needed ? entry(index, row, column) : 0;
                matrix[row * ports + column] = value;
                if (shape_ != Shape::full) {
                    matrix[column * ports + row] = value;
                }
                index += 2;
            }
        }
        if (ports == 2 && !rowByRow_) {
            std::swap(matrix[1], matrix[2]);
        }
        if (!result_.frequencies.empty()) {
            shortestFraction_ = std::min(shortestFraction_, lastFraction_);
            longestFraction_ = std::max(longestFraction_, lastFraction_);
        }
        lastFraction_ = fractionLength(lastNumber);
        result_.frequencies.push_back(pending_[0] * unit_);
        result_.matrices.push_back(std::move(matrix));
        pending_.clear();
    }

    [[nodiscard]] Complex entry(std::size_t index, std::size_t row, std::size_t column) const {
        Complex value(pending_[index], pending_[index + 1]);
        if (format_ != "ri") {
            const double magnitude =
                format_ == "db" ? std::pow(10, value.real() / 20) : value.real();
            if (magnitude < 0) {
                throw InputError(fmt::format(
                    "the magnitude {} is negative; if it is in dB, the option line must say DB",
                    magnitude));
            }
            value = magnitude * std::polar(1.0, radians(value.imag()));
        }
        // Version 1 gives Z and Y over the reference.
        if (!isVersion2_ && result_.parameter != Parameter::scattering) {
            const double ohms = std::sqrt(result_.references[row] * result_.references[column]);
            value *= result_.parameter == Parameter::impedance ? ohms : 1 / ohms;
        }
        if (whole_ && !std::isfinite(std::norm(value))) {
            throw InputError(fmt::format("the value {} {} is out of range", pending_[index],
                                         pending_[index + 1]));
        }
        return value;
    }

    [[nodiscard]] std::size_t valuesPerPoint() const {
        const std::size_t ports = result_.ports;
        return 1 + ports * (shape_ == Shape::full ? 2 * ports : ports + 1);
    }

    [[nodiscard]] std::string kindOfNetwork() const {
        return result_.ports == 2 ? "two-port" : fmt::format("{}-port", result_.ports);
    }

    bool whole_;
    TouchstoneNetwork result_;
    std::vector<double> pending_;
    std::size_t line_ = 1;
    Section section_ = Section::header;
    Shape shape_ = Shape::full;
    std::size_t announced_ = 0; ///< points; 0 if the file does not say
    double unit_ = 1e9;
    std::string format_ = "ma";
    bool hasOptions_ = false;
    bool rowByRow_ = false;
    bool isVersion2_ = false;
    /// Of the last point's last number, and of those of the points before it.
    std::size_t lastFraction_ = 0;
    std::size_t shortestFraction_ = std::string::npos;
    std::size_t longestFraction_ = 0;
};

} // namespace

TwoPort parseTouchstone(const std::string& text, const std::string& name) {
    const TouchstoneNetwork network =
        TouchstoneReader(TouchstoneReader::Purpose::transmission, 2).read(text, name);
    if (network.references.front() != network.references.back()) {
        throw InputError(fmt::format("{} refers its ports to {} and {} ohm; save it with one "
                                     "reference for both",
                                     name, network.references.front(), network.references.back()));
    }
    TwoPort result{network.frequencies, {}, {}, network.references.front()};
    for (const std::vector<Complex>& matrix : network.matrices) {
        result.s12.push_back(matrix[1]);
        result.s21.push_back(matrix[2]);
    }
    return result;
}

TouchstoneNetwork parseTouchstoneNetwork(const std::string& text, const std::string& name) {
    TouchstoneNetwork network =
        TouchstoneReader(TouchstoneReader::Purpose::network, portsInName(name)).read(text, name);
    if (contains(lowered(text.substr(0, 4000)), "not renormalized")) {
        network.warnings.emplace_back(
            "a comment says that the data are not renormalized, but port impedances in comments "
            "are not read; export the data with a fixed reference");
    }
    return network;
}

} // namespace fieldline
