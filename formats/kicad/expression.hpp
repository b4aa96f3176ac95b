#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fieldline {

/// An atom or a list of a KiCad file. Valid until its reader moves on.
class Expression {
public:
    /// A list is followed by all that it contains.
    struct Token {
        std::string_view text; ///< of an atom, without its quotes; of a list, its "("
        std::uint32_t extent = 1;
        bool isList = false;
        bool isQuoted = false;
    };

    explicit Expression(const Token* token) : token_(token) {}

    /// The first word of a list, or the text of an atom.
    [[nodiscard]] std::string_view name() const;

    [[nodiscard]] bool isList() const { return token_->isList; }

    /// What follows the name.
    [[nodiscard]] std::vector<Expression> parts() const;
    [[nodiscard]] std::optional<Expression> find(std::string_view list) const;
    [[nodiscard]] std::vector<std::string> words() const;
    [[nodiscard]] bool hasWord(std::string_view word) const;

    /// The first word of a list within this one; empty if there is none.
    [[nodiscard]] std::string wordOf(std::string_view list) const;

    [[nodiscard]] bool isQuoted(std::size_t index) const { return atom(index).isQuoted; }

    /// These throw SyntaxError. The index counts the atoms after the name.
    [[nodiscard]] Expression require(std::string_view list) const;
    [[nodiscard]] std::string word(std::size_t index = 0) const;
    [[nodiscard]] double number(std::size_t index = 0) const;
    [[noreturn]] void fail(const std::string& reason) const;

private:
    [[nodiscard]] const Token& atom(std::size_t index) const;

    const Token* token_;
};

struct SyntaxError {
    const char* place;
    std::string reason;
};

/// Reads the parts of a file's outermost list one by one, so that no tree of the whole is held.
class ExpressionReader {
public:
    explicit ExpressionReader(std::string_view text) : rest_(text) {}

    /// Enters the outermost list and returns its name; empty if the text starts otherwise.
    std::string_view open();

    /// Nothing at the end of the outermost list. Throws SyntaxError.
    std::optional<Expression> next();

private:
    bool skipBlanks();
    Expression::Token readAtom();

    std::string_view rest_;
    bool startsLine_ = true; ///< where # begins a comment
    std::vector<Expression::Token> tokens_;
};

} // namespace fieldline
