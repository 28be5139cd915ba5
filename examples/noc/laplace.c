/* Sharpens the edges of a frame with a 3x3 mask. */
#define HEIGHT 288
#define WIDTH 352

unsigned char frame[HEIGHT][WIDTH], edges[HEIGHT][WIDTH];
signed char mask[3][3] = {{-1, -1, -1}, {-1, 8, -1}, {-1, -1, -1}};

void laplace(void) {
  for (int row = 1; row < HEIGHT - 1; row++) {
    for (int column = 1; column < WIDTH - 1; column++) {
      int sum = 0;
      for (int down = 0; down < 3; down++) {
        for (int across = 0; across < 3; across++) {
          sum += mask[down][across] * frame[row + down - 1][column + across - 1];
        }
      }
      edges[row][column] = sum < 0 ? 0 : sum > 255 ? 255 : sum;
    }
  }
}

int main(void) {
  for (int row = 0; row < HEIGHT; row++) {
    for (int column = 0; column < WIDTH; column++) frame[row][column] = row ^ column;
  }
  laplace();
  return edges[1][1];
}
