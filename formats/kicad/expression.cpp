#include "formats/kicad/expression.hpp"

#include "formats/files/numbers.hpp"
#include "formats/files/text.hpp"

#include <algorithm>

namespace fieldline {
namespace {

bool isBlank(char letter) {
    return letter == ' ' || letter == '\n' || letter == '\t' || letter == '\r';
}

std::string unescaped(const Expression::Token& token) {
    std::string text;
    for (std::size_t i = 0; i < token.text.size(); ++i) {
        if (token.isQuoted && token.text[i] == '\\') {
            ++i;
            text += token.text[i] == 'n' ? '\n' : token.text[i];
        } else {
            text += token.text[i];
        }
    }
    return text;
}

} // namespace

std::string_view Expression::name() const {
    return isList() && token_->extent > 1 ? token_[1].text : token_->text;
}

std::vector<Expression> Expression::parts() const {
    std::vector<Expression> parts;
    for (std::uint32_t i = 1; i < token_->extent; i += token_[i].extent) {
        if (i > 1) {
            parts.emplace_back(token_ + i);
        }
    }
    return parts;
}

std::optional<Expression> Expression::find(std::string_view list) const {
    for (std::uint32_t i = 1; i < token_->extent; i += token_[i].extent) {
        if (const Expression part(token_ + i); part.isList() && part.name() == list) {
            return part;
        }
    }
    return std::nullopt;
}

std::vector<std::string> Expression::words() const {
    std::vector<std::string> words;
    for (const Expression part : parts()) {
        if (!part.isList()) {
            words.push_back(unescaped(*part.token_));
        }
    }
    return words;
}

bool Expression::hasWord(std::string_view word) const {
    return std::ranges::any_of(
        parts(), [&](Expression part) { return !part.isList() && part.name() == word; });
}

std::string Expression::wordOf(std::string_view list) const {
    const std::optional<Expression> part = find(list);
    const std::vector<std::string> all = part ? part->words() : std::vector<std::string>();
    return all.empty() ? "" : all.front();
}

Expression Expression::require(std::string_view list) const {
    const std::optional<Expression> part = find(list);
    if (!part) {
        fail("has no " + std::string(list));
    }
    return *part;
}

const Expression::Token& Expression::atom(std::size_t index) const {
    for (std::uint32_t i = 1; i < token_->extent; i += token_[i].extent) {
        if (i > 1 && !token_[i].isList && index-- == 0) {
            return token_[i];
        }
    }
    fail("lacks a value");
}

std::string Expression::word(std::size_t index) const {
    return unescaped(atom(index));
}

double Expression::number(std::size_t index) const {
    const std::optional<double> value = plainNumber(atom(index).text);
    if (!value) {
        fail("has " + word(index).substr(0, 40) + " in place of a number");
    }
    return *value;
}

void Expression::fail(const std::string& reason) const {
    throw SyntaxError{token_->text.data(), "(" + std::string(name().substr(0, 40)) + ") " + reason};
}

bool ExpressionReader::skipBlanks() {
    while (!rest_.empty() && (isBlank(rest_.front()) || (startsLine_ && rest_.front() == '#'))) {
        startsLine_ = startsLine_ || rest_.front() == '\n';
        const bool isComment = rest_.front() == '#';
        rest_.remove_prefix(isComment ? std::min(rest_.find('\n'), rest_.size()) : 1);
    }
    startsLine_ = false;
    return !rest_.empty();
}

Expression::Token ExpressionReader::readAtom() {
    const bool quoted = rest_.front() == '"';
    std::size_t end = 1;
    if (quoted) {
        while (end < rest_.size() && rest_[end] != '"') {
            end += rest_[end] == '\\' ? 2 : 1;
        }
        if (end >= rest_.size()) {
            throw SyntaxError{rest_.data(), "the file ends within a text; it is cut short"};
        }
    }
    while (!quoted && end < rest_.size() && !isBlank(rest_[end]) && rest_[end] != '(' &&
           rest_[end] != ')') {
        ++end;
    }
    const std::string_view text = quoted ? rest_.substr(1, end - 1) : rest_.substr(0, end);
    rest_.remove_prefix(quoted ? end + 1 : end);
    return {.text = text, .isQuoted = quoted};
}

std::string_view ExpressionReader::open() {
    if (!skipBlanks() || rest_.front() != '(') {
        return {};
    }
    rest_.remove_prefix(1);
    return skipBlanks() ? readAtom().text : std::string_view();
}

std::optional<Expression> ExpressionReader::next() {
    tokens_.clear();
    std::vector<std::size_t> openLists;
    do {
        if (!skipBlanks()) {
            throw SyntaxError{rest_.data(), "the file ends within a list; it is cut short"};
        }
        if (rest_.front() == '(') {
            openLists.push_back(tokens_.size());
            tokens_.push_back({.text = rest_.substr(0, 1), .isList = true});
            rest_.remove_prefix(1);
        } else if (rest_.front() != ')') {
            // Some builds of KiCad leave out the opening bracket of a teardrop's setting.
            if (!openLists.empty() && tokens_.size() > openLists.back() + 1 &&
                tokens_[openLists.back() + 1].text == "teardrops") {
                openLists.push_back(tokens_.size());
                tokens_.push_back({.text = rest_.substr(0, 1), .isList = true});
            }
            tokens_.push_back(readAtom());
        } else if (openLists.empty()) {
            rest_.remove_prefix(1);
            if (skipBlanks()) {
                throw SyntaxError{rest_.data(), "text follows the last closing bracket"};
            }
            return std::nullopt;
        } else {
            const std::size_t list = openLists.back();
            tokens_[list].extent = static_cast<std::uint32_t>(tokens_.size() - list);
            openLists.pop_back();
            rest_.remove_prefix(1);
        }
    } while (!openLists.empty());
    return Expression(tokens_.data());
}

} // namespace fieldline
