#include "models/line/network.hpp"

namespace fieldline {

Network singleSpan(std::shared_ptr<const UniformLine> line,
                   std::shared_ptr<const Illumination> illumination) {
    const Index size = line->size();
    Span span{std::move(line), {}, {}, std::move(illumination)};
    for (Index conductor = 0; conductor < size; ++conductor) {
        span.near.push_back(conductor);
        span.far.push_back(size + conductor);
    }
    return {2 * size, 2 * size, {span}};
}

void addEnds(Network& network, const std::shared_ptr<const UniformLine>& end,
             std::shared_ptr<const Illumination> onNear,
             std::shared_ptr<const Illumination> onFar) {
    Span& middle = network.spans.front();
    Span near{end, middle.near, {}, std::move(onNear)};
    Span far{end, {}, middle.far, std::move(onFar)};
    for (Index conductor = 0; conductor < end->size(); ++conductor) {
        middle.near[conductor] = network.nodes++;
        middle.far[conductor] = network.nodes++;
    }
    near.far = middle.near;
    far.near = middle.far;
    network.spans.insert(network.spans.end(), {near, far});
}

} // namespace fieldline
