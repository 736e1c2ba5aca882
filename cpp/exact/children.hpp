// What every expander shares: the walk over a layer's sets, and the children on their way to the next layer.
#pragma once

#include <bit>

#include "exact/layer.hpp"

namespace blockshop {

// What holds for all children in one layer.
struct Extension {
    Time limit;       // The largest value that is still sought.
    Key low, high;    // Only children with keys in [low, high) belong to the piece.
    int trail_shift;  // Where the child's class goes in the trail; negative once that is full.

    bool holds(Key key) const { return key >= low && key < high; }
    std::uint32_t mark(int c) const { return trail_shift < 0 ? 0 : std::uint32_t(c) << trail_shift; }
};

// For each set of jobs with a key in [from, to): `take(record, last class)` for its prefixes, and then
// `extend(set)`. `look_up(set)` comes one set early, so that what it asks of memory arrives in time.
template <class Set, class LookUp, class Take, class Extend>
BLOCKSHOP_INLINE void for_each_set(const Layer& layer, int streams, int record_bytes, Key from, Key to,
                                   LookUp look_up, Take take, Extend extend) {
    Layer::Cursor cursor[Classes::kMost + 1];
    Key head[Classes::kMost + 1];
    Set sets[2];
    Set *set = sets, *next = sets + 1;
    set->key = Layer::kEnd;
    for (int s = 0; s < streams; ++s) set->key = std::min(set->key, head[s] = layer.seek(s, from, cursor[s]));
    if (set->key < to) look_up(*set);
    for (; set->key < to; std::swap(set, next)) {
        std::uint64_t here = 0;
        for (int s = 0; s < streams; ++s) here |= std::uint64_t(head[s] == set->key) << s;
        for (; here; here &= here - 1) {
            const int s = std::countr_zero(here);
            do {
                take(cursor[s].record, s);
            } while ((head[s] = cursor[s].next(record_bytes)) == set->key);
        }
        next->key = *std::min_element(head, head + streams);
        if (next->key < to) look_up(*next);
        extend(*set);
    }
}

// The records that one worker has made, by their last class.
class Children {
  public:
    Children(int classes, int record_bytes) : bytes_(record_bytes), made_(classes), used_(classes) {}

    // Where the next records of class c go, with room for so many bytes. `filled` says where they end.
    char* room(int c, std::size_t bytes) {
        if (made_[c].size() < used_[c] + bytes) made_[c].resize((used_[c] + bytes) * 3 / 2);
        return &made_[c][used_[c]];
    }
    void filled(int c, const char* end) { used_[c] = end - made_[c].data(); }

    void move_to(Layer& layer, int worker, std::vector<Run>& runs) {
        for (int c = 0; c < int(made_.size()); ++c)
            layer.write(worker, c, made_[c].data(), std::exchange(used_[c], 0) / bytes_, runs);
    }

  private:
    const int bytes_;
    std::vector<std::vector<char>> made_;
    std::vector<std::size_t> used_;
};

}  // namespace blockshop
