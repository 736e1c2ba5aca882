#include "bindings/bindings.hpp"

namespace blockshop {

void bind_moves(nb::module_) {}

}  // namespace blockshop
