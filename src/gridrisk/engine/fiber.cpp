#include "gridrisk/engine/fiber.hpp"

#include <boost/context/fiber.hpp>
#include <boost/context/protected_fixedsize_stack.hpp>

#include <exception>
#include <utility>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

namespace gridrisk {

namespace {

namespace context = boost::context;

/// As much as a thread has. Only the pages that are used take memory.
constexpr std::size_t stack_bytes = std::size_t{8} << 20U;

/// AddressSanitizer must be told of each change of stack, or it takes an unwound one for an overflow.
struct StackBounds {
    const void* bottom = nullptr;
    std::size_t size = 0;

#ifdef __SANITIZE_ADDRESS__
    void begin_entering() const { __sanitizer_start_switch_fiber(nullptr, bottom, size); }
    void end_leaving() { __sanitizer_finish_switch_fiber(nullptr, &bottom, &size); }
#else
    void begin_entering() const {}
    void end_leaving() {}
#endif
};

/// Thrown where a fiber is suspended, to unwind it. It is no `std::exception`, so nothing on the way catches
/// it.
struct Unwinding {};

} // namespace

struct Fiber::State {
    context::fiber inside;
    context::fiber outside;
    StackBounds own_stack;
    StackBounds caller_stack;
    std::exception_ptr error;
    bool is_unwinding = false;

    void enter() {
        own_stack.begin_entering();
        inside = std::move(inside).resume();
        own_stack.end_leaving();
    }
};

Fiber::Fiber(std::function<void()> body) : state_(std::make_unique<State>()) {
    State& state = *state_;
    context::protected_fixedsize_stack stacks(stack_bytes);
    const context::stack_context stack = stacks.allocate();
    state.own_stack = {static_cast<char*>(stack.sp) - stack.size, stack.size};
    const auto run = [&state, work = std::move(body)](context::fiber&& caller) {
        state.caller_stack.end_leaving();
        state.outside = std::move(caller);
        try {
            if (!state.is_unwinding) {
                work();
            }
        } catch (...) {
            state.error = std::current_exception();
        }
        state.caller_stack.begin_entering();
        return std::move(state.outside);
    };
    state.inside = {std::allocator_arg, context::preallocated(stack.sp, stack.size, stack), stacks, run};
}

Fiber::~Fiber() {
    if (!has_ended()) {
        state_->is_unwinding = true;
        state_->enter();
    }
}

void Fiber::resume() {
    state_->enter();
    if (state_->error) {
        std::rethrow_exception(state_->error);
    }
}

void Fiber::suspend() {
    state_->caller_stack.begin_entering();
    state_->outside = std::move(state_->outside).resume();
    state_->caller_stack.end_leaving();
    if (state_->is_unwinding) {
        throw Unwinding();
    }
}

bool Fiber::has_ended() const {
    return !state_->inside;
}

} // namespace gridrisk
