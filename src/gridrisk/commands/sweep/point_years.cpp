#include "gridrisk/commands/sweep/point_years.hpp"

#include "gridrisk/study/load/study_years.hpp"

#include <utility>

namespace gridrisk {

Study load_point(PointInput point, std::optional<int> year) {
    if (year) {
        point.overrides.push_back("years.only=" + std::to_string(*year));
    }
    Study study = load_cached_study(point.input, point.overrides, point.cache.get());
    require_costs_of_severity(study);
    parse_hours(point.hours, study);
    return study;
}

PointYears::PointYears(PointInput point) : point_(std::move(point)) {
    whole_ = outline_of(first_.emplace(load_point(point_)));
}

std::optional<Study> PointYears::next() {
    if (taken_ == whole_.years.size()) {
        return std::nullopt;
    }
    const StudyYear& year = whole_.years[taken_++];
    if (first_) {
        return std::exchange(first_, std::nullopt);
    }
    return load_year(whole_, year, point_.input, point_.overrides, point_.cache.get());
}

} // namespace gridrisk
