#include "analyses/board/differential_pairs.hpp"

#include <cctype>
#include <map>

namespace fieldline {
namespace {

/// The names that the negative net may have, if this is the positive one. The mark ends a word, as
/// in USB_DP, D+_IN and TXP0.
std::vector<std::string> negativeNames(const std::string& name) {
    static const std::map<char, std::string> opposites{
        {'P', "NM"}, {'p', "nm"}, {'+', "-"}, {'H', "L"}, {'h', "l"}};
    std::vector<std::string> names;
    for (std::size_t at = name.size(); at-- > name.rfind('/') + 1;) {
        const bool endsWord =
            at + 1 == name.size() || std::isalpha(static_cast<unsigned char>(name[at + 1])) == 0;
        if (endsWord && opposites.contains(name[at])) {
            for (const char opposite : opposites.at(name[at])) {
                names.push_back(name.substr(0, at) + opposite + name.substr(at + 1));
            }
        }
    }
    return names;
}

} // namespace

std::vector<std::pair<std::size_t, std::size_t>> differentialPairs(const Board& board) {
    std::map<std::string, std::size_t> unpaired;
    for (std::size_t net = 1; net < board.nets.size(); ++net) {
        unpaired[board.nets[net].name] = net;
    }
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t net = 1; net < board.nets.size(); ++net) {
        const std::string& name = board.nets[net].name;
        for (const std::string& other : negativeNames(name)) {
            if (unpaired.contains(name) && unpaired.contains(other)) {
                pairs.emplace_back(net, unpaired.at(other));
                unpaired.erase(name);
                unpaired.erase(other);
            }
        }
    }
    return pairs;
}

} // namespace fieldline
