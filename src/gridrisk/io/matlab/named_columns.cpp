#include "gridrisk/io/matlab/named_columns.hpp"

#include <array>
#include <charconv>

namespace gridrisk::matlab {
namespace {

/// From appendix B of MATPOWER's manual. A name without a value has the one before it plus 1.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> lists{{
    {"idx_bus", "PQ=1 PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P "
                "LAM_Q MU_VMAX MU_VMIN "},
    {"idx_gen", "GEN_BUS=1 PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN "
                "PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF "},
    {"idx_brch", "F_BUS=1 T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF "
                 "MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX "},
    {"idx_cost", "PW_LINEAR=1 POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST "},
    {"idx_dcline",
     "F_BUS=1 T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1 "},
    {"idx_ct", "CT_LABEL=1 CT_PROB CT_TABLE CT_TBUS=1 CT_TGEN CT_TBRCH CT_TAREABUS CT_TAREAGEN CT_TAREABRCH "
               "CT_ROW=4 CT_COL CT_CHGTYPE CT_REP=1 CT_REL CT_ADD CT_NEWVAL=7 CT_TLOAD=7 CT_TAREALOAD "
               "CT_LOAD_ALL_PQ=1 CT_LOAD_FIX_PQ CT_LOAD_DIS_PQ CT_LOAD_ALL_P CT_LOAD_FIX_P CT_LOAD_DIS_P "
               "CT_TGENCOST=9 CT_TAREAGENCOST CT_MODCOST_F=-1 CT_MODCOST_X=-2 "},
}};

} // namespace

std::vector<NamedNumber> named_columns(std::string_view function) {
    std::vector<NamedNumber> columns;
    for (auto [name, words] : lists) {
        for (int value = 0; name == function && !words.empty(); words.remove_prefix(words.find(' ') + 1)) {
            const std::size_t end = words.find_first_of("= ");
            ++value;
            if (words[end] == '=') {
                std::from_chars(&words[end + 1], words.data() + words.size(), value);
            }
            columns.push_back({words.substr(0, end), value});
        }
    }
    return columns;
}

} // namespace gridrisk::matlab
