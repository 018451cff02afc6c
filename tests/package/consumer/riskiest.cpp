#include <gridrisk/gridrisk.hpp>

#include <algorithm>
#include <iostream>

int main(int count, char** words) {
    try {
        gridrisk::StudyFile study(count > 1 ? words[1] : "study.toml");
        study.set("dispatch.lost_load_price", "5000");
        const gridrisk::RunSummary summary = study.run("risk", "week.h5", {"--hours", "1:168", "--force"});
        if (summary.status != gridrisk::RunStatus::done) {
            std::cerr << summary.messages;
            return 1;
        }
        const gridrisk::Result result("week.h5");
        const std::vector<double> risks = result.numbers("/risk/cumulative");
        const auto worst = std::max_element(risks.begin(), risks.end());
        std::cout << result.texts("/risk/contingency").at(worst - risks.begin()) << ' ' << *worst << '\n';
    } catch (const gridrisk::Error& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
