function [baseMVA, bus, gen, branch, areas, gencost] = feeder_v1
% The synthetic case of feeder.m in version 1, with the results of a solved case in the last columns.
baseMVA = 10;
bus = [
  1 3 0 0    0 0 1 1 0 20 1 1.1 0.9
  2 1 1 0.75 0 0 1 1 0 20 1 1.1 0.9
  3 1 2 1.5  0 0 1 1 0 20 1 1.1 0.9
];
gen = [
  1  0  0   Inf -Inf 1 10 1 8  0  0 7 0 0
  3 -1 -0.5 0   -0.5 1 10 1 0 -1 20 0 0 0
];
branch = [
  1 2 0.05 0.1 0 5 0 0 0 0 1 4.2 3.1 -4.1 -2.9
  2 3 0.1  0.2 0 5 0 0 0 0 1 3.1 2.2 -3.0 -2.0
];
areas = [1 1];
gencost = [2 0 0 2 30 0; 2 0 0 2 50 0; 2 0 0 3 0.5 0 0; 2 0 0 1 0];
return;
