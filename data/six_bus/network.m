function mpc = network
% A synthetic six-bus system for outage planning. Three transformers feed a 115 kV town from a 230 kV ring. The town has two
% gas turbines, and a village hangs on one feeder.
%
%      coal 1 ---------- 2 combined cycle
%            \         / | \
%             \       /  T1 T2
%              \     /   | /
%         hydro   3      4 turbine
%                 |     ||
%                 T3 --- 5 turbine ---- 6

mpc.version = '2';
mpc.baseMVA = 100;

% bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	2	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	2	80	20	0	0	1	1	0	230	1	1.1	0.9;
	4	2	130	30	0	0	1	1	0	115	1	1.1	0.9;
	5	2	90	20	0	0	1	1	0	115	1	1.1	0.9;
	6	1	20	5	0	0	1	1	0	115	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	180	0	100	-60	1.03	100	1	200	60;
	2	100	0	90	-50	1.03	100	1	180	50;
	4	15	0	40	-20	1.01	100	1	60	15;
	5	10	0	30	-20	1.01	100	1	50	10;
	3	15	0	40	-30	1.02	100	1	90	0;
];

% from to r x b rateA rateB rateC tap shift status angmin angmax
mpc.branch = [
	1	2	0.004	0.040	0.06	220	240	260	0	0	1	-360	360;
	1	3	0.006	0.060	0.09	220	240	260	0	0	1	-360	360;
	2	3	0.005	0.050	0.08	200	220	240	0	0	1	-360	360;
	2	4	0.002	0.100	0	95	105	115	1	0	1	-360	360;
	2	4	0.002	0.100	0	95	105	115	1	0	1	-360	360;
	3	5	0.002	0.080	0	120	135	150	1	0	1	-360	360;
	4	5	0.020	0.090	0.01	70	75	80	0	0	1	-360	360;
	4	5	0.020	0.090	0.01	70	75	80	0	0	1	-360	360;
	5	6	0.030	0.120	0.01	40	44	48	0	0	1	-360	360;
];

% model start stop n c2 c1 c0
mpc.gencost = [
	2	0	0	3	0.012	18	350;
	2	0	0	3	0.020	28	300;
	2	0	0	3	0.080	62	220;
	2	0	0	3	0.100	74	160;
	2	0	0	3	0.050	40	0;
];
