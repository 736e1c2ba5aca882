#include "bindings/bindings.hpp"

namespace blockshop {

void bind_subsets(nb::module_) {}

}  // namespace blockshop
