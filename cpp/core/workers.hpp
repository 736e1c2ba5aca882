// A small pool of threads for loops whose turns are independent.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace blockshop {

class Workers {
  public:
    using Body = std::function<void(std::size_t turn, int worker)>;

    explicit Workers(int threads) : threads_(threads) {}
    ~Workers();

    // Runs turns 0..count-1, the caller among the workers, and rethrows the first exception. Not re-entrant.
    void run(std::size_t count, const Body& body);

  private:
    void serve(int worker, std::size_t seen);
    void take_turns(int worker);

    int threads_;
    std::vector<std::thread> pool_;
    std::mutex mutex_;
    std::condition_variable wake_, idle_;
    const Body* body_ = nullptr;
    std::size_t count_ = 0;
    std::atomic<std::size_t> next_{0}, loop_{0};
    std::atomic<int> busy_{0};
    bool closing_ = false;
    std::exception_ptr error_;
};

}  // namespace blockshop
