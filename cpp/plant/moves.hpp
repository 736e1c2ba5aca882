// Draws changes to the plan of a plant.
#pragma once

#include <deque>

#include "core/random.hpp"
#include "plant/track.hpp"

namespace blockshop::plant {

// New jobs for the places [low, high) of a track.
struct Splice {
    int track = 0, low = 0, high = 0;
    Order jobs;
};

class Moves {
  public:
    // So many jobs of each track are `fixed` at its front.
    Moves(const Plant& plant, const Sections& sections, const std::deque<Track>& tracks,
          const std::vector<int>& fixed, std::vector<Route>& routes, Random& random);

    // The splices of a move, in one or two tracks; none if the draw came to nothing. The routes that it
    // changes are changed at once, and stay so until `take_back`.
    std::span<const Splice> draw();
    void take_back();

  private:
    // The places [low, high) of a track.
    struct Block {
        int track, low, high;
    };

    bool chance(double share) { return random_.uniform() < share; }
    const Order& jobs(int track) const { return tracks_[track].jobs; }
    int family(int track, int place) const { return plant_.family[jobs(track)[place]]; }
    int first_free(int track) const;
    int draw_distance(int most);
    Block draw_block(int track, int place);
    int draw_machine(int job);
    int draw_cut(const Block& from, int track, bool may_stay);
    int nearest_of_family(const Block& from, int track, int cut);

    bool reroute(int job, int track, std::span<const int> model);
    bool reroute(const Block& block, int track, std::span<const int> model);
    int exchange(Block one, Block other);

    int move_pinned(int track, int place);
    int move_block(int track, int place);
    int exchange_machines(int track, int place);

    const Plant& plant_;
    const Sections& sections_;
    const std::deque<Track>& tracks_;
    const std::vector<int> fixed_;
    std::vector<Route>& routes_;
    Random& random_;
    int count_ = 0;
    bool has_choices_ = false, in_families_;
    Splice splices_[2];
    Route model_, other_model_;
    // The jobs that this move has rerouted, and their old routes in a row.
    std::vector<int> rerouted_, old_routes_;
    std::vector<std::uint8_t> wanted_;  // [machine]
};

}  // namespace blockshop::plant
