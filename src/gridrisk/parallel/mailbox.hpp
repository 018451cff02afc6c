#pragma once

#include "gridrisk/parallel/task_farm.hpp"

#include <memory>
#include <vector>

namespace gridrisk {

enum class LetterKind : std::int32_t {
    task,         ///< From rank 0: run `report.task`.
    result,       ///< To rank 0.
    saved_result, ///< To rank 0: the sender has it in its own journal.
    stop,         ///< From rank 0: start nothing more.
    stopped,      ///< To rank 0: this rank has nothing more to send.
    halt_wanted,  ///< To rank 0: this rank was asked to stop, by what the bytes name.
    halt,         ///< From rank 0: send what is finished, then end the process.
};

struct Letter {
    LetterKind kind = LetterKind::task;
    TaskResult content;
};

/// Letters between ranks, of any size. Nothing here blocks, and nothing moves between calls to `poll`.
/// Making it is collective.
class Mailbox {
public:
    Mailbox();
    ~Mailbox();

    void send(int rank, Letter letter);
    /// Moves all transfers on, and returns the letters that have come in full.
    std::vector<Letter> poll();
    bool transferring() const;

private:
    struct Transfers;
    std::unique_ptr<Transfers> transfers_; ///< Null for a lone rank.
};

} // namespace gridrisk
