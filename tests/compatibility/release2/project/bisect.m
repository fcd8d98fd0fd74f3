function [va, vb, exitflag] = bisect(a, b, dt, gm, way)
  % The sign of way chooses the short or the long way.
  na = sqrt(a(1) * a(1) + a(2) * a(2) + a(3) * a(3));
  nb = sqrt(b(1) * b(1) + b(2) * b(2) + b(3) * b(3));
  total = na * nb + (a(1) * b(1) + a(2) * b(2) + a(3) * b(3));
  va = a; vb = b; exitflag = -1; low = -100; high = 39.47;
  if ~(total > 0 && dt > 0 && gm > 0), return; end
  A = way * sqrt(total);
  for k = 1:56
    z = (low + high) / 2;
    [c2, c3] = stumpff(z);
    y = na + nb + A * (z * c3 - 1) / sqrt(c2);
    if y < 0 || (y / c2) * sqrt(y / c2) * c3 + A * sqrt(y) < sqrt(gm) * dt, low = z; else high = z; end
  end
  if ~(y > 0) || low == -100 || high == 39.47, return; end
  va = (b - (1 - y / na) * a) / (A * sqrt(y / gm));
  vb = ((1 - y / nb) * b - a) / (A * sqrt(y / gm));
  exitflag = 1;
end

function [c2, c3] = stumpff(z)
  x = z / 1024;
  c2 = (1 - x / 12 * (1 - x / 30 * (1 - x / 56 * (1 - x / 90 * (1 - x / 132))))) / 2;
  c3 = (1 - x / 20 * (1 - x / 42 * (1 - x / 72 * (1 - x / 110 * (1 - x / 156))))) / 6;
  for k = 1:5
    c1 = 1 - x * c3; c3 = (c2 + (1 - x * c2) * c3) / 4; c2 = c1 * c1 / 2; x = x * 4;
  end
end
