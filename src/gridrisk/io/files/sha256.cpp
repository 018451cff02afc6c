#include "gridrisk/io/files/sha256.hpp"

#include "gridrisk/core/error.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <array>
#include <fstream>
#include <memory>

namespace gridrisk {
namespace {

class Digest {
public:
    Digest() { check(context_ ? EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) : 0); }

    void add(std::string_view bytes) { check(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size())); }

    std::string finish() {
        std::array<unsigned char, 32> digest{};
        check(EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr));
        std::string hexadecimal;
        for (const unsigned char byte : digest) {
            hexadecimal += fmt::format("{:02x}", byte);
        }
        return hexadecimal;
    }

private:
    static void check(int status) {
        if (status != 1) {
            throw std::runtime_error("OpenSSL could not compute a SHA-256 checksum");
        }
    }

    std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

} // namespace

std::string sha256(std::string_view bytes) {
    Digest digest;
    digest.add(bytes);
    return digest.finish();
}

std::string sha256_of_file(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    std::string piece(std::size_t{1} << 18U, '\0');
    Digest digest;
    while (file) {
        file.read(piece.data(), std::ssize(piece));
        digest.add(std::string_view(piece).substr(0, file.gcount()));
    }
    if (!file.eof()) {
        throw InputError({path.string()}, "cannot read the file");
    }
    return digest.finish();
}

} // namespace gridrisk
