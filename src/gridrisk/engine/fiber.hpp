#pragma once

#include <functional>
#include <memory>

namespace gridrisk {

/// A function with a stack of its own, which it can leave and come back to on the same thread. Unlike a C++20
/// coroutine it can do so from any depth, so a solver can ask for tasks in the middle of its search.
class Fiber {
public:
    explicit Fiber(std::function<void()> body);
    /// Unwinds the stack of one that has not ended.
    ~Fiber();

    /// Runs the body until it suspends or ends, and throws what it throws.
    void resume();
    /// For the body, outside any `catch` block.
    void suspend();
    bool has_ended() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace gridrisk
