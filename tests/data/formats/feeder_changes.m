function chgtab = feeder_changes
% Synthetic outages of feeder.m.
define_constants;
chgtab = [
  7 0.001 CT_TBRCH 2 BR_STATUS  CT_REP 0;
  3 0     CT_TGEN  1 GEN_STATUS CT_REP 0;
  3 0     CT_TBRCH 1 BR_STATUS  CT_REL 0;
  9 0     CT_TBUS  3 BUS_TYPE   CT_REP NONE;
];
