function mpc = network
% Synthetic: a triangle of equal lossless branches, and a feeder to bus 4.
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	0	0	0	0	1	1	0	230	1	1.1	0.9;
	3	2	100	0	0	0	1	1	0	230	1	1.1	0.9;
	4	1	10	0	0	0	1	1	0	230	1	1.1	0.9;
];
mpc.gen = [
	1	90	0	100	-100	1	100	1	200	0;
	3	20	0	100	-100	1	100	1	200	0;
];
mpc.branch = [
	1	2	0	0.1	0	80	80	80	0	0	1	-360	360;
	2	3	0	0.1	0	80	80	80	0	0	1	-360	360;
	1	3	0	0.1	0	80	80	80	0	0	1	-360	360;
	3	4	0	0.1	0	0	0	0	0	0	1	-360	360;
];
mpc.gencost = [
	2	0	0	2	10	0;
	2	0	0	2	50	0;
];
