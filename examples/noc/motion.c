/* Full-search motion estimation: each block of 8x8 against the 8x8 places around it in the last frame. */
#include <stdlib.h>

#define ROWS 18
#define COLUMNS 22

unsigned char current[8 * ROWS][8 * COLUMNS], previous[8 * ROWS + 8][8 * COLUMNS + 8];
int vectors[ROWS][COLUMNS];

int main(void) {
  for (int y = 0; y < 8 * ROWS; y++) {
    for (int x = 0; x < 8 * COLUMNS; x++) previous[y + 2][x + 5] = current[y][x] = x * y;
  }
  for (int row = 0; row < ROWS; row++) {
    for (int column = 0; column < COLUMNS; column++) {
      int least = 1 << 30, vector = 0;
      for (int down = 0; down < 8; down++) {
        for (int across = 0; across < 8; across++) {
          int error = 0;
          for (int y = 0; y < 8; y++) {
            for (int x = 0; x < 8; x++) {
              error += abs(current[8 * row + y][8 * column + x] - previous[8 * row + down + y][8 * column + across + x]);
            }
          }
          if (error < least) least = error, vector = 8 * down + across;
        }
      }
      vectors[row][column] = vector;
    }
  }
  return vectors[3][3];
}
