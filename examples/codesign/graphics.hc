/*
 * A graphics controller after that of Gupta, Coelho and De Micheli. Requests for lines and for circles
 * become writes to the two ports of a frame buffer of 256 by 256 pixels.
 *
 * The processes line and circle are meant for software. The hardware prepares their work and turns their
 * points into addresses.
 */

/* A request is x0, y0, x1, y1, from the top byte down. A job adds the distances and the directions. */
process line_setup(requests, jobs)
  in channel requests[32];
  out channel jobs[34];
[
  boolean request[32], x0[8], y0[8], x1[8], y1[8], dx[8], dy[8];

  receive(requests, request);
  x0 = request[24:31];
  y0 = request[16:23];
  x1 = request[8:15];
  y1 = request[0:7];
  load dx = x1 < x0 ? x0 - x1 : x1 - x0;
  load dy = y1 < y0 ? y0 - y1 : y1 - y0;
  send(jobs, (x1 < x0) @ (y1 < y0) @ x0 @ y0 @ dx @ dy);
]

/* Bresenham's algorithm, in all octants. */
process line(jobs, points)
  in channel jobs[34];
  out channel points[16];
[
  boolean job[34], x[8], y[8], dx[8], dy[8], xstep[8], ystep[8], left[9], error[12], twice[12];

  receive(jobs, job);
  xstep = job[33] ? 255 : 1;
  ystep = job[32] ? 255 : 1;
  x = job[24:31];
  y = job[16:23];
  dx = job[8:15];
  dy = job[0:7];
  error = dx - dy;
  left = (dx < dy ? dy : dx) + 1;
  do [
    send(points, x @ y);
    twice = error << 1;
    load left = left - 1;
    if (signed(twice + dy) >= 0) [ load error = error - dy; x = x + xstep; ]
    if (signed(twice - dx) <= 0) [ load error = error + dx; y = y + ystep; ]
  ] while (left);
]

/* A request is x, y and the radius. A job adds the first value of the decision. */
process circle_setup(requests, jobs)
  in channel requests[24];
  out channel jobs[36];
[
  boolean request[24], decision[12];

  receive(requests, request);
  decision = 1 - request[0:7];
  send(jobs, decision @ request);
]

procedure mirror(points, cx, cy, a, b)
  out channel points[16];
  in boolean cx[8], cy[8], a[8], b[8];
[
  boolean east[8], west[8], north[8], south[8];

  east = cx + a;
  west = cx - a;
  north = cy + b;
  south = cy - b;
  send(points, east @ north);
  send(points, west @ north);
  send(points, east @ south);
  send(points, west @ south);
]

/* The midpoint algorithm walks one octant, and mirrors it into the other seven. */
process circle(jobs, points)
  in channel jobs[36];
  out channel points[16];
[
  boolean job[36], cx[8], cy[8], x[12], y[12], decision[12];

  receive(jobs, job);
  decision = job[24:35];
  cx = job[16:23];
  cy = job[8:15];
  y = job[0:7];
  x = 0;
  do [
    mirror(points, cx, cy, x[0:7], y[0:7]);
    mirror(points, cx, cy, y[0:7], x[0:7]);
    if (signed(decision) >= 0) [ load y = y - 1; load decision = decision - (y << 1); ]
    load x = x + 1;
    load decision = decision + (x << 1 | 1);
  ] while (signed(x) <= signed(y));
]

/* The frame buffer is laid out by rows. Neither of its ports may go long without a pixel. */
process plotter(points, addresses)
  in channel points[16];
  out channel addresses[16];
[
  boolean point[16];
  constraint minrate of pixel = 1000 cycles;

  receive(points, point);
  pixel: send(addresses, point[0:7] @ point[8:15]);
]

block graphics(lines, circles, line_pixels, circle_pixels)
  in channel lines[32], circles[24];
  out channel line_pixels[16], circle_pixels[16];
<
  channel line_jobs[34], circle_jobs[36], line_points[16], circle_points[16];

  line_setup(lines, line_jobs);
  line(line_jobs, line_points);
  line_plotter: plotter(line_points, line_pixels);
  circle_setup(circles, circle_jobs);
  circle(circle_jobs, circle_points);
  circle_plotter: plotter(circle_points, circle_pixels);
>
