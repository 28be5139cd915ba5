// Plays the surroundings of a mixed design of processes, from a file with what the original was given
// and what it did. If the outputs agree and the timing constraints hold, it prints the outputs.
#include <cstring>
#include <fstream>
#include <string>

class Trial {
 public:
  // Verilator keeps a port as an integer or as an array of them. The host is taken to be little-endian.
  template <class Port>
  void add(Port &port) {
    pins.push_back({reinterpret_cast<uint8_t *>(&port), sizeof port, ""});
  }

  void load(const char *path, void (*eval)()) {
    evaluate = eval;
    file.open(path);
    if (!file) fail("there are no stimuli; the step verify writes them");
    file >> limit >> step;
    size_t named = 0;
    each([&] { file >> pins.at(named++).name; });
    inputs = numbers(), outputs = numbers();
    each([&] { read_rows(); });
    each([&] { tags.push_back({next<std::string>(), next<int>(), next<size_t>(), {}}); });
    each([&] { read_stream(); });
    each([&] {
      rates.push_back({next<std::string>() == "least", next<int>(), next<int>(), next<double>()});
    });
    if (!file) fail("the file of stimuli is damaged");
    bench.on_mark = [this](uint32_t tag, double time) { tags.at(tag).starts.push_back(time); };
  }

  void before_edge(uint64_t cycle) {
    for (Tag &tag : tags) {
      if (tag.pin >= 0 && is_high(tag.pin) != tag.starts.size() % 2) tag.starts.push_back(cycle);
    }
    drive();
    evaluate();
    observe();
    if (is_done()) finish();
    if (cycle >= limit) fail("the design stops short of what the original does");
  }

 private:
  using Value = std::vector<uint8_t>;  // The low byte first.
  struct Pin {
    uint8_t *bytes;
    size_t size;
    std::string name;
  };
  struct Row {
    std::vector<Value> inputs, outputs;
    uint64_t end;  // The first cycle of the source after it.
  };
  struct Tag {
    std::string name;
    int pin;
    size_t count;
    std::vector<double> starts;
  };
  struct Stream {
    int port, valid, ready;
    bool is_output, is_exact;
    std::vector<int> samples;
    std::vector<std::pair<Value, uint64_t>> expected;  // Each with the cycle from which it is offered.
    std::vector<Value> passed;
  };
  struct Rate {
    bool is_least;
    int from, to;
    double cycles;
  };

  std::ifstream file;
  void (*evaluate)();
  std::vector<Pin> pins;
  std::vector<int> inputs, outputs;
  std::vector<Row> rows;
  std::vector<Tag> tags;
  std::vector<Stream> streams;
  std::vector<Rate> rates;
  int step;
  uint64_t limit, source_cycle = 0;
  size_t row = 0;

  template <class Item>
  Item next() {
    Item item{};
    file >> item;
    return item;
  }

  template <class Read>
  void each(Read read) {
    for (size_t count = next<size_t>(); count > 0 && file; count--) read();
  }

  std::vector<int> numbers() {
    std::vector<int> list;
    each([&] { list.push_back(next<int>()); });
    return list;
  }

  Value next_value(int pin) {
    Value value(pins.at(pin).size);
    std::string digits = next<std::string>();
    for (size_t at = 0; at < digits.size(); at++) {
      char digit = digits[digits.size() - 1 - at];
      value.at(at / 2) |= (digit <= '9' ? digit - '0' : digit - 'a' + 10) << at % 2 * 4;
    }
    return value;
  }

  void read_rows() {
    Row read{{}, {}, (rows.empty() ? 0 : rows.back().end) + next<uint64_t>()};
    for (int pin : inputs) read.inputs.push_back(next_value(pin));
    for (int pin : outputs) read.outputs.push_back(next_value(pin));
    rows.push_back(read);
  }

  void read_stream() {
    Stream read{next<int>(), next<int>(), next<int>(), next<bool>(), next<bool>(), numbers(), {}, {}};
    each([&] { read.expected.push_back({next_value(read.port), next<uint64_t>()}); });
    streams.push_back(read);
  }

  bool is_high(int pin) const { return *pins[pin].bytes != 0; }
  Value get(int pin) const { return Value(pins[pin].bytes, pins[pin].bytes + pins[pin].size); }
  void set(int pin, const Value &value) { std::memcpy(pins[pin].bytes, value.data(), value.size()); }

  static std::string numeral(Value value) {
    while (value.size() > 1 && value.back() == 0) value.pop_back();
    uint64_t number = 0;
    std::string digits;
    for (size_t at = value.size(); at-- > 0;) {
      number = number << 8 | value[at];
      digits += {"0123456789abcdef"[value[at] >> 4], "0123456789abcdef"[value[at] & 15]};
    }
    return value.size() <= 8 ? std::to_string(number) : "0x" + digits.substr(digits[0] == '0');
  }

  void compare(int pin, const Value &expected) const {
    if (get(pin) == expected) return;
    fail((pins[pin].name + " is " + numeral(get(pin)) + ", not " + numeral(expected)).c_str());
  }

  // Software notes a tag just before it reads, and hardware shows one just after.
  size_t place_in(const Stream &stream) const {
    if (stream.samples.empty()) return stream.passed.size();
    size_t count = 0;
    for (int tag : stream.samples) count += tags[tag].starts.size();
    return tags[stream.samples[0]].pin >= 0 || count == 0 ? count : count - 1;
  }

  void drive() {
    for (size_t at = 0; row < rows.size() && at < inputs.size(); at++)
      set(inputs[at], rows[row].inputs[at]);
    for (const Stream &stream : streams) {
      if (stream.is_exact) continue;
      if (stream.is_output) {
        if (stream.ready >= 0) set(stream.ready, {1});
        continue;
      }
      size_t at = place_in(stream);
      bool has_more = at < stream.expected.size();
      if (has_more) set(stream.port, stream.expected[at].first);
      if (stream.valid >= 0)
        set(stream.valid, {has_more && stream.expected[at].second <= source_cycle});
    }
  }

  void observe() {
    bool is_step = step < 0 || is_high(step), has_row = is_step && row < rows.size();
    for (size_t at = 0; has_row && at < outputs.size(); at++)
      compare(outputs[at], rows[row].outputs[at]);
    for (Stream &stream : streams) {
      if (stream.samples.empty() && (has_row || !stream.is_exact)) watch(stream);
    }
    source_cycle += is_step;
    if (has_row && source_cycle == rows[row].end) row++;
  }

  void watch(Stream &stream) {
    std::vector<Value> &passed = stream.passed;
    if (passed.size() == stream.expected.size()) return;
    bool is_new = stream.valid >= 0 ? is_high(stream.valid) && is_high(stream.ready)
                                    : passed.empty() || passed.back() != get(stream.port);
    if (!is_new) return;
    compare(stream.port, stream.expected[passed.size()].first);
    passed.push_back(get(stream.port));
  }

  bool is_done() const {
    auto has_passed = [](const Stream &stream) {
      return !stream.samples.empty() || stream.passed.size() == stream.expected.size();
    };
    auto has_started = [](const Tag &tag) { return tag.starts.size() >= tag.count; };
    return row == rows.size() && std::all_of(streams.begin(), streams.end(), has_passed) &&
           std::all_of(tags.begin(), tags.end(), has_started);
  }

  // Without a second tag, it bounds the time from one start to the next.
  void check(const Rate &rate) const {
    const Tag &from = tags[rate.from], &to = tags[rate.to < 0 ? rate.from : rate.to];
    size_t lead = rate.to < 0;
    for (size_t at = 0; at < from.starts.size() && at + lead < to.starts.size(); at++) {
      double time = to.starts[at + lead] - from.starts[at];
      if (rate.is_least ? time >= rate.cycles - 1e-6 : time <= rate.cycles + 1e-6) continue;
      std::fprintf(stderr, "%s starts %g cycles after %s, but at %s %g may pass\n", to.name.c_str(),
                   time, from.name.c_str(), rate.is_least ? "least" : "most", rate.cycles);
      fail("a timing constraint is broken");
    }
  }

  [[noreturn]] void finish() const {
    for (const Rate &rate : rates) check(rate);
    for (const Stream &stream : streams) {
      if (!stream.is_output) continue;
      std::printf("%s:", pins[stream.port].name.c_str());
      for (const Value &value : stream.passed) std::printf(" %s", numeral(value).c_str());
      std::printf("\n");
    }
    std::exit(0);
  }
};

static Trial trial;
