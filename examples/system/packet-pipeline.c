/* A gateway. It checks each packet, deciphers it or searches it for a signature, and counts it under its flow. */
#include <stdint.h>
#include <stdio.h>

enum { PACKETS = 256, WORDS = 16, FLOWS = 64, SEALED = 1 << 9 };

static const uint32_t KEY[4] = {0x1badb002, 0x600dcafe, 0x0ddba115, 0xfeedface};

/* A source, a destination, ports and flags; and the payload. */
static uint32_t header[4], payload[WORDS];
static uint32_t noise = 2463534242u, counts[FLOWS];

static uint32_t next_noise(void) {
  noise ^= noise << 13;
  noise ^= noise >> 17;
  return noise ^= noise << 5;
}

/* Stands for a network port, with a few dozen flows on it. */
static void receive(void) {
  for (int i = 0; i < 3; i++) header[i] = next_noise() & 0x0a000003;
  header[3] = next_noise();
  for (int i = 0; i < WORDS; i++) payload[i] = next_noise();
}

static uint32_t check_frame(void) {
  uint32_t crc = 0xffffffff;
  for (int i = 0; i < WORDS; i++) {
    crc ^= payload[i];
    for (int bit = 0; bit < 32; bit++) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc;
}

static uint32_t hash_flow(void) {
  uint32_t hash = 2166136261u;
  for (int i = 0; i < 12; i++) hash = (hash ^ (header[i / 4] >> 8 * (i % 4) & 255)) * 16777619;
  return hash ^ hash >> 15;
}

/* A Feistel cipher of sixteen double rounds, on each pair of words. */
static void decipher(void) {
  for (int i = 0; i < WORDS; i += 2) {
    uint32_t left = payload[i], right = payload[i + 1];
    for (uint32_t round = 16; round > 0; round--) {
      right -= ((left << 4 ^ left >> 5) + left) ^ (round * 0x9e3779b9 + KEY[round >> 2 & 3]);
      left -= ((right << 4 ^ right >> 5) + right) ^ (round * 0x7f4a7c15 + KEY[round & 3]);
    }
    payload[i] = left;
    payload[i + 1] = right;
  }
}

/* How often a pattern of twelve bits starts at an even bit. */
static int search(void) {
  int found = 0;
  for (int i = 0; i < WORDS; i++) {
    for (int shift = 0; shift <= 20; shift += 2) found += (payload[i] >> shift & 0xfff) == 0xbad;
  }
  return found;
}

static uint32_t fingerprint(void) {
  uint32_t hash = 0;
  for (int i = 0; i < 4 * WORDS; i++) {
    hash += payload[i / 4] >> 8 * (i % 4) & 255;
    hash += hash << 10;
    hash ^= hash >> 6;
  }
  return hash;
}

int main(void) {
  uint32_t digest = 0;
  for (int packet = 0; packet < PACKETS; packet++) {
    receive();
    uint32_t crc = check_frame();
    uint32_t flow = hash_flow() % FLOWS;
    int alarms = 0;
    if (header[3] & SEALED) decipher();
    else alarms = search();
    digest = digest * 33 + (fingerprint() ^ crc);
    counts[flow]++;
    if (alarms) printf("packet %3d of flow %2u matches the signature\n", packet, flow);
  }
  uint32_t busiest = 0;
  for (uint32_t flow = 1; flow < FLOWS; flow++) {
    if (counts[flow] > counts[busiest]) busiest = flow;
  }
  printf("flow %u has %u packets; digest %08x\n", busiest, counts[busiest], digest);
  return 0;
}
