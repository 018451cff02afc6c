function mpc = feeder
% A synthetic feeder in kW and ohms, which statements convert.
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
  1, 3,    0, 0, 0, 0, 1, 1, 0, 20, 1, 1.1, 0.9;
  2, 1, 1000, 0, 0, 0, 1, 1, 0, ...
                                20, 1, 1.1, 0.9;
  3, 1, 4*500, 0, 0, 0, 1, 1, 0, 20, 1, 1.1, 0.9;
];
mpc.gen = [1 0 0 Inf -Inf 1 10 1 8 0];
mpc.branch = [
  1 2 2 4 0 5 0 0 0 0 1
  2 3 4 8 0 5 0 0 0 0 1
];
mpc.gencost = [2 0 0 2 30 0 0; 2 0 0 2 50 0 0; 2 0 0 3 0.5 0 0; 2 0 0 1 0 0 0];
mpc.bus_name = {'Mill'; 'Zürich'; 'Port'};

[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[~, ~, BR_R, BR_X] = idx_brch;
ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / ohms;
mpc.bus(2:end, PD) = mpc.bus(2:end, PD) / 1e3;
mpc.bus(:, QD) = mpc.bus(:, PD) * tan(acos(0.8));
mpc.gen = [mpc.gen; 3 -1 -0.5 0 -0.5 1 10 1 0 -1];  % A dispatchable load.

doubled = 0;
if doubled
    mpc.bus(find(mpc.bus(:, PD) > 0), PD) = 2 * mpc.bus(end, PD)';
end
