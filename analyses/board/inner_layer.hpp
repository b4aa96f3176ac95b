#pragma once

#include "analyses/board/net_model.hpp"

namespace fieldline {

struct MovedNets {
    int layer = 0;
    bool cutsPlane = false; ///< the tracks would run through another net's pour there
    std::vector<NetModel> models;
};

/// The nets of `models` again, with their tracks on the inner layer that exposes them least. Each
/// leaves a surface pad by about 1 mm of its old track and a via. None if no inner layer will do.
/// `board` is changed meanwhile, and is as before afterwards; `copper` is its map.
std::optional<MovedNets> movedInwards(Board& board, const CopperMap& copper,
                                      const std::vector<NetModel>& models);

} // namespace fieldline
