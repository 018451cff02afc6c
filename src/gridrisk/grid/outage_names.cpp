#include "gridrisk/grid/outage_names.hpp"

#include "gridrisk/core/ranges.hpp"
#include "gridrisk/core/text.hpp"
#include "gridrisk/grid/element_labels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <unordered_map>

namespace gridrisk {
namespace {

/// An element as `KIND:ROW`.
struct Row {
    std::string kind;
    std::int64_t number = 0;
};

std::optional<Row> as_row(std::string_view text) {
    const std::size_t colon = text.find(':');
    Row row{folded(text.substr(0, colon))};
    const std::string_view digits = trimmed(text.substr(colon + 1));
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), row.number);
    const bool is_kind = row.kind == "branch" || row.kind == "generator" || row.kind == "link";
    return is_kind && error == std::errc{} && end == digits.data() + digits.size() ? std::optional(row)
                                                                                   : std::nullopt;
}

/// Returns the element's name.
template <class Index>
std::string add_element(std::vector<Index>& elements, const Row& row, int rows, const SourceLine& where) {
    if (row.number < 1 || row.number > rows) {
        throw InputError(where, fmt::format("\"{}:{}\" is not in the case; expected a row from 1 to {}",
                                            row.kind, row.number, rows));
    }
    const auto element = static_cast<Index>(row.number - 1);
    const auto place = std::ranges::lower_bound(elements, element);
    if (place != elements.end() && *place == element) {
        throw InputError(
            where, fmt::format("{} is twice in one contingency; expected it once", element_name(element)));
    }
    elements.insert(place, element);
    return element_name(element);
}

std::string add_row(const Row& row, const Network& network, const SourceLine& where, Outage& outage) {
    if (row.kind == "link" && network.links.empty()) {
        throw InputError(where,
                         fmt::format("\"link:{}\" is not in the study, which models no HVDC link; expected a "
                                     "case with links, and links.mode other than \"off\"",
                                     row.number));
    }
    return row.kind == "branch"      ? add_element(outage.branches, row, network.branches.count(), where)
           : row.kind == "generator" ? add_element(outage.generators, row, network.generators.count(), where)
                                     : add_element(outage.links, row, network.links.count(), where);
}

std::string key_of(std::string_view name) {
    std::string spaced(name);
    std::ranges::replace(spaced, ',', ' ');
    return folded(spaced);
}

} // namespace

/// The labels of a network's elements, and the ids of its assets.
class NameIndex {
public:
    explicit NameIndex(AssetReader read_assets = nullptr) : read_assets_(std::move(read_assets)) {}

    bool is_built() const { return labels_.has_value(); }
    bool has_read_assets() const { return is_built() && read_assets_; }

    /// An asset's own element is a row or a label, so it is found without `with_assets`.
    Contingency parse(std::string_view text, const Network& network, const SourceLine& where,
                      std::string_view kind, bool with_assets) {
        Contingency contingency;
        for (std::size_t start = 0; start <= text.size();) {
            std::size_t end = std::min(text.find('+', start), text.size());
            const auto part = [&](std::size_t until) { return trimmed(text.substr(start, until - start)); };
            std::string rows(part(end));
            if (!as_row(rows)) {
                build(network);
                // A label may hold a + itself, so the longest one that is known counts.
                for (std::size_t later = end; later < text.size();) {
                    later = std::min(text.find('+', later + 1), text.size());
                    end = entries_.contains(key_of(part(later))) ? later : end;
                }
                rows = rows_of(part(end), network, where, kind, with_assets);
            }
            for (std::size_t first = 0; first < rows.size();) {
                const std::size_t last = std::min(rows.find('+', first), rows.size());
                contingency.name += contingency.name.empty() ? "" : "+";
                contingency.name +=
                    add_row(*as_row(rows.substr(first, last - first)), network, where, contingency.outage);
                first = last + 1;
            }
            start = end + 1;
        }
        return contingency;
    }

    std::string describe(const Outage& outage, const Network& network) const {
        const std::string name = outage_name(outage);
        const auto asset = std::ranges::find(assets_, name, &AssetElement::element);
        return fmt::format("{} ({}{})", name,
                           printable(labels_ ? labels_->of(outage) : ElementLabels(network).of(outage)),
                           asset == assets_.end() ? "" : ", asset " + printable(asset->id));
    }

private:
    struct Entry {
        std::string written;
        std::string element;
        const AssetElement* asset = nullptr;
        bool is_short = false; ///< A part of the label, which counts only if no whole label or id matches.
    };

    void add(const std::string& written, const std::string& element, bool is_short) {
        if (const std::string key = key_of(written); !key.empty()) {
            entries_[key].push_back({written, element, nullptr, is_short});
        }
    }

    void build(const Network& network) {
        if (is_built()) {
            return;
        }
        assets_ = read_assets_ ? read_assets_(network) : std::vector<AssetElement>();
        const ElementLabels& labels = labels_.emplace(network);
        const auto add_all = [&](const auto& elements, const auto& whole, std::string_view numbering) {
            for (const auto index : elements.indices()) {
                const std::string& label = whole[index];
                add(label, element_name(index), false);
                add(elements[index].name.empty() ? label.substr(0, label.rfind(numbering))
                                                 : elements[index].name,
                    element_name(index), true);
            }
        };
        add_all(network.branches, labels.branches, " circuit ");
        add_all(network.generators, labels.generators, " unit ");
        add_all(network.links, labels.links, " link ");
        for (const BranchIndex index : network.branches.indices()) {
            const Branch& branch = network.branches[index];
            add(labels.buses[branch.from] + " - " + labels.buses[branch.to], element_name(index), true);
            add(labels.buses[branch.to] + " - " + labels.buses[branch.from], element_name(index), true);
        }
        for (const AssetElement& asset : assets_) {
            entries_[key_of(asset.id)].push_back({asset.id, asset.element, &asset});
        }
    }

    /// The rows that a label or an id stands for, joined by `+`.
    std::string rows_of(std::string_view name, const Network& network, const SourceLine& where,
                        std::string_view kind, bool with_assets) {
        const auto known = entries_.find(key_of(name));
        std::vector<Entry> matches;
        for (Entry entry : known == entries_.end() ? std::vector<Entry>() : known->second) {
            if (entry.asset == nullptr || (with_assets && !entry.element.empty())) {
                entry.element = parse(entry.element, network,
                                      entry.asset != nullptr ? entry.asset->where : where, {}, false)
                                    .name;
                matches.push_back(std::move(entry));
            }
        }
        if (matches.empty() && with_assets && known != entries_.end()) {
            throw InputError(
                where, fmt::format("the asset {} has no element of the case in {}; expected one there, or "
                                   "an element here",
                                   in_quotes(name), known->second.front().asset->where.file));
        }
        if (matches.empty()) {
            throw unknown(name, where, with_assets);
        }
        const auto prefer = [&](auto is_better) {
            if (std::ranges::any_of(matches, is_better)) {
                std::erase_if(matches, std::not_fn(is_better));
            }
        };
        prefer([&](const Entry& entry) { return entry.element.starts_with(kind); });
        prefer([](const Entry& entry) { return !entry.is_short; });
        prefer([&](const Entry& entry) { return entry.written == name; });
        std::vector<Outage> distinct;
        for (const Entry& entry : matches) {
            if (Outage each = parse(entry.element, network, where, {}, false).outage;
                !contains(distinct, each)) {
                distinct.push_back(std::move(each));
            }
        }
        if (distinct.size() > 1) {
            const auto described =
                column(distinct, [&](const Outage& each) { return describe(each, network); });
            throw InputError(where, fmt::format("{} names {}; expected one of these", in_quotes(name),
                                                listed(described, 20)));
        }
        return matches.front().element;
    }

    InputError unknown(std::string_view name, const SourceLine& where, bool with_assets) const {
        std::vector<std::string> known =
            with_assets ? column(assets_, &AssetElement::id) : std::vector<std::string>();
        known.insert(known.end(), labels_->branches.begin(), labels_->branches.end());
        known.insert(known.end(), labels_->generators.begin(), labels_->generators.end());
        known.insert(known.end(), labels_->links.begin(), labels_->links.end());
        return {where,
                fmt::format(
                    "{} is not an element; expected its label, {}or branch:N, generator:N or link:N, N being "
                    "its row in the case, or several joined by +{}",
                    in_quotes(name), with_assets && !assets_.empty() ? "its asset's id, " : "",
                    suggestion(name, known))};
    }

    AssetReader read_assets_;
    std::optional<ElementLabels> labels_;
    std::vector<AssetElement> assets_;
    std::unordered_map<std::string, std::vector<Entry>> entries_;
};

std::string element_name(BranchIndex branch) {
    return "branch:" + std::to_string(position(branch) + 1);
}

std::string element_name(GeneratorIndex generator) {
    return "generator:" + std::to_string(position(generator) + 1);
}

std::string element_name(LinkIndex link) {
    return "link:" + std::to_string(position(link) + 1);
}

std::string outage_name(const Outage& outage) {
    std::string name;
    for (const BranchIndex branch : outage.branches) {
        name += (name.empty() ? "" : "+") + element_name(branch);
    }
    for (const GeneratorIndex generator : outage.generators) {
        name += (name.empty() ? "" : "+") + element_name(generator);
    }
    for (const LinkIndex link : outage.links) {
        name += (name.empty() ? "" : "+") + element_name(link);
    }
    return name;
}

std::string named_in_message(const Outage& outage, const Network& network) {
    const auto has_names = [](const auto& indices, const auto& elements) {
        return std::ranges::any_of(indices, [&](auto index) { return !elements[index].name.empty(); });
    };
    if (network.names && network.names->is_built()) {
        return network.names->describe(outage, network);
    }
    const bool is_named =
        !network.buses.front().name.empty() || has_names(outage.branches, network.branches) ||
        has_names(outage.generators, network.generators) || has_names(outage.links, network.links);
    return is_named ? NameIndex().describe(outage, network) : outage_name(outage);
}

void index_names(Network& network, AssetReader read_assets) {
    network.names = std::make_shared<NameIndex>(std::move(read_assets));
}

bool uses_asset_ids(const Network& network) {
    return network.names && network.names->has_read_assets();
}

Contingency parse_contingency(std::string_view text, const Network& network, const SourceLine& where,
                              std::string_view kind) {
    NameIndex own;
    return (network.names ? *network.names : own).parse(text, network, where, kind, true);
}

void require_in_service(const Outage& outage, const Network& network, const SourceLine& where) {
    const auto require = [&]<class Index>(std::vector<Index> Outage::*kind, const auto& elements) {
        for (const Index index : outage.*kind) {
            if (!elements[index].in_service) {
                Outage alone;
                (alone.*kind).push_back(index);
                throw InputError(where,
                                 named_in_message(alone, network) +
                                     " is out of service in the case; expected an element that can fail");
            }
        }
    };
    require(&Outage::branches, network.branches);
    require(&Outage::generators, network.generators);
    require(&Outage::links, network.links);
}

} // namespace gridrisk
