// Runs programs against a Verilated module. Each is a coroutine that masters one AXI4-Lite port.
// A program takes time only on the bus and where it says COSYRA_SPEND.
#include <ucontext.h>

#include <algorithm>
#include <cmath>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <vector>

struct Bus {
  std::function<void(uint32_t)> set_address;
  uint8_t *awvalid, *awready, *wvalid, *wready, *wstrb, *bvalid, *bready, *bresp;
  uint8_t *arvalid, *arready, *rvalid, *rready, *rresp;
  uint32_t *wdata, *rdata;
};

#define COSYRA_BUS(top, p)                                                                        \
  Bus {                                                                                           \
    [](uint32_t address) { top.p##_awaddr = top.p##_araddr = address; }, &top.p##_awvalid,        \
        &top.p##_awready, &top.p##_wvalid, &top.p##_wready, &top.p##_wstrb, &top.p##_bvalid,      \
        &top.p##_bready, &top.p##_bresp, &top.p##_arvalid, &top.p##_arready, &top.p##_rvalid,     \
        &top.p##_rready, &top.p##_rresp, &top.p##_wdata, &top.p##_rdata                           \
  }

struct Handler {
  uint8_t *line;
  void (*routine)(void);
  double response;
};

struct Machine {
  uint32_t (*start)(void);
  Bus bus;
  uint8_t *interrupt;
  std::vector<double> periods;  // In cycles of the hardware, by voltage level.
  std::vector<Handler> handlers;
};

struct Processor : Machine {
  enum { RUNNING, ON_BUS, ASLEEP, ENDED } state = RUNNING;
  double time = 0;
  uint32_t level = 0, answer = 0;
  bool is_masked = true, is_handling = false, is_answered = false;
  std::vector<uint8_t *> taken;  // The valid signals that the coming edge takes.
  std::vector<char> stack;
  ucontext_t context;

  explicit Processor(const Machine &machine) : Machine(machine) {}

  bool is_called() const {
    auto is_high = [](const Handler &handler) { return *handler.line != 0; };
    return (interrupt && *interrupt) || std::any_of(handlers.begin(), handlers.end(), is_high);
  }
};

[[noreturn]] inline void fail(const char *message) {
  std::fprintf(stderr, "FAIL: %s\n", message);
  std::exit(1);
}

class Bench {
 public:
  std::function<void(uint64_t)> before_edge;
  std::function<void(uint32_t event, double time)> on_mark;
  Processor *current = nullptr;

  void connect(uint8_t *clk, uint8_t *rst, uint8_t *idle_port, void (*eval)()) {
    clock = clk, reset = rst, idle = idle_port, evaluate = eval;
  }

  void add(const Machine &machine) {
    processors.emplace_back(machine);
    *machine.bus.bready = *machine.bus.rready = 1;
    *machine.bus.wstrb = 15;
  }

  [[noreturn]] void run() {
    *reset = 1;
    evaluate();
    edge();
    *reset = 0;
    if (processors.size() > 1) std::for_each(processors.begin(), processors.end(), prepare);
    else enter(&processors[0]);
    for (;; pass_time()) {
      for (Processor &processor : processors) {
        if (is_due(processor)) swapcontext(&scheduler, &(current = &processor)->context);
      }
    }
  }

  // Returns when the current processor can go on. Alone, it turns the clock itself.
  void wait() {
    Processor &self = *current;
    if (is_due(self)) return;
    if (processors.size() > 1) swapcontext(&self.context, &scheduler);
    while (!is_due(self)) pass_time();
  }

  uint32_t access(uint32_t address, const uint32_t *value) {
    Bus &bus = current->bus;
    wait();
    bus.set_address(address);
    if (value) *bus.wdata = *value, *bus.awvalid = *bus.wvalid = 1;
    else *bus.arvalid = 1;
    current->state = Processor::ON_BUS;
    wait();
    return current->answer;
  }

 private:
  std::deque<Processor> processors;
  uint8_t *clock, *reset, *idle;
  void (*evaluate)();
  uint64_t cycle = 0;
  ucontext_t scheduler;

  static void prepare(Processor &processor);
  static void enter(Processor *processor);

  bool is_due(Processor &processor) {
    if (processor.state == Processor::ASLEEP && processor.is_called()) release(processor);
    return processor.state == Processor::RUNNING && processor.time <= cycle;
  }

  void release(Processor &processor) {
    processor.state = Processor::RUNNING;
    processor.time = std::max(processor.time, double(cycle));
  }

  void edge() {
    *clock = 1;
    evaluate();
    *clock = 0;
    evaluate();
  }

  void pass_time() {
    double next = INFINITY;
    bool uses_bus = false;
    for (Processor &processor : processors) {
      uses_bus |= processor.state == Processor::ON_BUS;
      if (processor.state == Processor::RUNNING) next = std::min(next, processor.time);
    }
    if (uses_bus || before_edge || !idle || !*idle) return step();
    if (next == INFINITY) fail("deadlock: the hardware is idle, and every processor waits");
    cycle = uint64_t(std::ceil(next));
  }

  void step() {
    if (before_edge) before_edge(cycle);
    evaluate();
    for (Processor &processor : processors) {
      if (processor.state == Processor::ON_BUS) sample(processor);
    }
    edge();
    cycle++;
    for (Processor &processor : processors) {
      for (uint8_t *valid : processor.taken) *valid = 0;
      processor.taken.clear();
      if (processor.is_answered) release(processor);
      processor.is_answered = false;
    }
  }

  void sample(Processor &processor) {
    Bus &bus = processor.bus;
    if (*bus.awvalid && *bus.awready) processor.taken.push_back(bus.awvalid);
    if (*bus.wvalid && *bus.wready) processor.taken.push_back(bus.wvalid);
    if (*bus.arvalid && *bus.arready) processor.taken.push_back(bus.arvalid);
    if ((*bus.bvalid && *bus.bresp) || (*bus.rvalid && *bus.rresp))
      fail("the hardware refuses an access");
    processor.is_answered = *bus.bvalid || *bus.rvalid;
    processor.answer = *bus.rdata;
  }
};

static Bench bench;

// The run ends when the first processor returns.
inline void Bench::enter(Processor *processor) {
  uint32_t status = (bench.current = processor)->start();
  if (processor == &bench.processors[0]) std::exit(int(status));
  processor->state = Processor::ENDED;
  bench.wait();
}

inline void Bench::prepare(Processor &processor) {
  processor.stack.resize(1 << 20);
  getcontext(&processor.context);
  processor.context.uc_stack.ss_sp = processor.stack.data();
  processor.context.uc_stack.ss_size = processor.stack.size();
  makecontext(&processor.context, +[] { enter(bench.current); }, 0);
}

extern "C" {
uint32_t cosyra_read(uint32_t address, uint32_t index) {
  return bench.access(address + 4 * index, nullptr);
}

void cosyra_write(uint32_t address, uint32_t index, uint32_t value) {
  bench.access(address + 4 * index, &value);
}

void cosyra_await(void) {
  bench.wait();
  if (bench.current->is_called()) return;
  bench.current->state = Processor::ASLEEP;
  bench.wait();
}

void cosyra_mask(uint32_t masked) { bench.current->is_masked = masked != 0; }
void cosyra_set_level(uint32_t level) { bench.current->level = level; }
void cosyra_exit(uint32_t status) { std::exit(int(status)); }

void cosyra_mark(uint32_t event) {
  if (!bench.on_mark) return;
  bench.wait();
  bench.on_mark(event, bench.current->time);
}

void cosyra_pause(uint32_t cycles) {
  bench.current->time += cycles * bench.current->periods[bench.current->level];
}

// Each block of paced code begins here, which is where an interrupt can come.
void cosyra_spend(double cycles) {
  Processor &self = *bench.current;
  for (bool goes_on = !self.handlers.empty(); goes_on;) {
    bench.wait();
    goes_on = false;
    for (const Handler &handler : self.handlers) {
      if (self.is_masked || self.is_handling || !*handler.line) continue;
      self.time += handler.response * self.periods[self.level];
      self.is_handling = goes_on = true;
      handler.routine();
      self.is_handling = false;
      break;
    }
  }
  self.time += cycles * self.periods[self.level];
}

int cosyra_print(const char *format, ...) {
  va_list values;
  va_start(values, format);
  int count = std::vprintf(format, values);
  va_end(values);
  return count;
}
}
