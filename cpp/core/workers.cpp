#include "core/workers.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

namespace blockshop {
namespace {

// Waking a sleeping thread costs more than many a loop takes, so a thread first waits awake for a moment.
template <class Done>
void linger(Done done) {
    for (int spin = 0; spin < 200 && !done(); ++spin) std::this_thread::yield();
}

}  // namespace

Workers::~Workers() {
    {
        std::lock_guard lock(mutex_);
        closing_ = true;
    }
    wake_.notify_all();
    for (auto& thread : pool_) thread.join();
}

void Workers::run(std::size_t count, const Body& body) {
    if (threads_ == 1 || count <= 1) {
        for (std::size_t turn = 0; turn < count; ++turn) body(turn, 0);
        return;
    }
    try {
        while (pool_.size() + 1 < std::min(count, std::size_t(threads_)))
            pool_.emplace_back(&Workers::serve, this, int(pool_.size()) + 1, loop_.load());
    } catch (const std::system_error&) {
        threads_ = int(pool_.size()) + 1;  // The system gives no more threads; those that exist do the work.
    }
    {
        std::lock_guard lock(mutex_);
        body_ = &body;
        count_ = count;
        next_ = 0;
        ++loop_;
    }
    wake_.notify_all();
    take_turns(0);
    linger([&] { return busy_ == 0; });
    std::unique_lock lock(mutex_);
    idle_.wait(lock, [&] { return busy_ == 0; });
    body_ = nullptr;
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void Workers::serve(int worker, std::size_t seen) {
    while (true) {
        linger([&] { return loop_ != seen; });
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [&] { return closing_ || loop_ != seen; });
        if (closing_) return;
        seen = loop_;
        if (!body_) continue;
        ++busy_;
        lock.unlock();
        take_turns(worker);
        lock.lock();
        if (--busy_ == 0) idle_.notify_all();
    }
}

void Workers::take_turns(int worker) {
    try {
        for (std::size_t turn; (turn = next_++) < count_;) (*body_)(turn, worker);
    } catch (...) {
        next_ = count_;
        std::lock_guard lock(mutex_);
        if (!error_) error_ = std::current_exception();
    }
}

}  // namespace blockshop
