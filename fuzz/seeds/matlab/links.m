s = struct();
mpc.baseMVA = 100; c = idx_dcline;
mpc.bus = [1 3 0 0 0 0 1 1 0 9 1 1 1; 2 1 5 0 0 0 1 1 0 9 1 1 1];
mpc.gen = [1 0 0 0 0 1 1 1 Inf 0 0 9 -1 1 -2 2 0 3 0 0 0];
mpc.branch = [1 2 0 1 0 0 0 0 1 3 1 -30 30];
mpc.dcline = [1 2 1 5 5 0 0 1 1 0 9 -1 1 -1 1 0 0];
mpc.dcline(1, c.PF) = size(mpc.bus, 1) .^ 2;
mpc.gencost = [1 0 0 2 0 0 9 90]; mpc.gen_name = {'a' 'b' "c"}';
%{
%}
x = [0:0.5:2, ones(1, 2)]'; x(end) = -x(1);
