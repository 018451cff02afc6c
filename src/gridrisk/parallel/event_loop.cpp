#include "gridrisk/parallel/event_loop.hpp"
#include "gridrisk/parallel/mpi_handles.hpp"
#include "gridrisk/parallel/mpi_session.hpp"

#include <list>

namespace gridrisk {
namespace {

// A message is a header, then its bytes in pieces. MPI keeps one sender's pieces of one tag in order.
constexpr int header_tag = 0;
constexpr int piece_tag = 1;

struct Header {
    MessageKind kind = MessageKind::task;
    TaskReport report;
    std::uint64_t size = 0;
};

struct Transfer {
    Header header;
    Bytes bytes;
    std::vector<MPI_Request> requests;

    bool complete() {
        int done = 0;
        check_mpi(
            MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE));
        return done != 0;
    }
};

} // namespace

struct Mailbox::Transfers {
    Communicator ranks = Communicator::of_all_ranks();
    // Lists, because MPI holds the addresses of what is under way.
    std::list<Transfer> outgoing;
    std::list<Transfer> incoming;

    bool find_header(MPI_Status& status) const {
        // A probe that finds nothing then looks at the network, and leaves what it got there for the next.
        int found = 0;
        for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
            check_mpi(MPI_Iprobe(MPI_ANY_SOURCE, header_tag, ranks.get(), &found, &status));
        }
        return found != 0;
    }

    void start_receiving(int sender) {
        Transfer& transfer = incoming.emplace_back();
        check_mpi(MPI_Recv(&transfer.header, sizeof(Header), MPI_BYTE, sender, header_tag, ranks.get(),
                           MPI_STATUS_IGNORE));
        transfer.bytes.resize(transfer.header.size);
        for_each_piece(transfer.bytes, [&](std::byte* piece, int length) {
            check_mpi(MPI_Irecv(piece, length, MPI_BYTE, sender, piece_tag, ranks.get(),
                                &transfer.requests.emplace_back()));
        });
    }
};

Mailbox::Mailbox() : transfers_(rank_count() > 1 ? std::make_unique<Transfers>() : nullptr) {}

Mailbox::~Mailbox() = default;

void Mailbox::send(int rank, Message message) {
    Transfer& transfer = transfers_->outgoing.emplace_back();
    transfer.header = {message.kind, message.content.report, message.content.bytes.size()};
    transfer.bytes = std::move(message.content.bytes);
    const auto start_sending = [&](const void* start, int length, int tag) {
        check_mpi(MPI_Isend(start, length, MPI_BYTE, rank, tag, transfers_->ranks.get(),
                            &transfer.requests.emplace_back()));
    };
    start_sending(&transfer.header, sizeof(Header), header_tag);
    for_each_piece(transfer.bytes,
                   [&](const std::byte* piece, int length) { start_sending(piece, length, piece_tag); });
}

std::vector<Message> Mailbox::poll() {
    std::vector<Message> messages;
    if (!transfers_) {
        return messages;
    }
    for (MPI_Status status; transfers_->find_header(status);) {
        transfers_->start_receiving(status.MPI_SOURCE);
    }
    transfers_->outgoing.remove_if([](Transfer& transfer) { return transfer.complete(); });
    transfers_->incoming.remove_if([&](Transfer& transfer) {
        if (!transfer.complete()) {
            return false;
        }
        messages.push_back({transfer.header.kind, {transfer.header.report, std::move(transfer.bytes)}});
        return true;
    });
    return messages;
}

bool Mailbox::transferring() const {
    return transfers_ && !(transfers_->outgoing.empty() && transfers_->incoming.empty());
}

} // namespace gridrisk
