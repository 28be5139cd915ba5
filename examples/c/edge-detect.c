/* Draws a disc, finds its edge with the Sobel operator, and prints the result. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define HEIGHT 16
#define WIDTH 32
#define THRESHOLD 400

static uint8_t image[HEIGHT][WIDTH];
static uint8_t strength[HEIGHT][WIDTH];

static void draw_disc(int centre_row, int centre_column, int radius) {
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++) {
      /* A character is about twice as tall as it is wide. */
      int down = 2 * (row - centre_row);
      int across = column - centre_column;
      image[row][column] = down * down + across * across <= radius * radius ? 200 : 20;
    }
  }
}

static int find_edges(void) {
  int count = 0;
  for (int row = 1; row < HEIGHT - 1; row++) {
    const uint8_t *above = image[row - 1], *here = image[row], *below = image[row + 1];
    for (int column = 1; column < WIDTH - 1; column++) {
      int left = column - 1, right = column + 1;
      int across = above[right] - above[left] + 2 * (here[right] - here[left]) + below[right] - below[left];
      int down = below[left] - above[left] + 2 * (below[column] - above[column]) + below[right] - above[right];
      int gradient = abs(across) + abs(down);
      strength[row][column] = gradient > 1023 ? 255 : gradient / 4;
      if (gradient > THRESHOLD) count++;
    }
  }
  return count;
}

int outline_disc(uint8_t radius) {
  draw_disc(HEIGHT / 2, WIDTH / 2, radius);
  return find_edges();
}

int main(void) {
  int count = outline_disc(11);
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++) putchar(" .:#"[strength[row][column] / 64]);
    putchar('\n');
  }
  printf("%d edge pixels\n", count);
  return 0;
}
