#include "bindings/bindings.hpp"

namespace blockshop {

void bind_plant(nb::module_) {}

}  // namespace blockshop
