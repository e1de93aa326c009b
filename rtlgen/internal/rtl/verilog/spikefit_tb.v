`default_nettype none

`include "spikefit_config.vh"

// Runs the chip on the input of the test vectors, and checks every spike, state,
// dropped spike and cycle count against them. It prints one line, which starts
// with PASS or MISMATCH.
//
//   +every_cycle   also simulate the idle cycles before each tick
//   +progress      print "step N" now and then
module spikefit_tb;
  localparam integer CORES = `SF_CORES;
  localparam integer STEPS = `SF_VECTOR_STEPS;
  localparam integer STATE_BITS = `SF_STATE_BITS;
  localparam integer NAME_BITS = 8 * (`SF_LONGEST_FIELD + 20);

  reg clk = 0, rst = 1, hurry = 1;
  wire tick, input_valid, input_taken, spike_valid;
  wire [31:0] step;
  wire [`SF_GROUP_BITS-1:0] input_group, spike_group;
  wire [`SF_INDEX_BITS-1:0] input_index, spike_index;
  wire [CORES-1:0] dropped, working, written, fired;
  wire [CORES*STATE_BITS-1:0] state;

  spikefit_stimulus stimulus (
      .clk(clk), .rst(rst), .step(step),
      .valid(input_valid), .group(input_group), .index(input_index), .taken(input_taken)
  );
  spikefit_chip chip (
      .clk(clk), .rst(rst), .hurry(hurry), .hold(1'b0), .tick(tick), .step(step),
      .input_valid(input_valid), .input_group(input_group), .input_index(input_index), .input_taken(input_taken),
      .spike_valid(spike_valid), .spike_group(spike_group), .spike_index(spike_index),
      .dropped(dropped), .working(working), .written(written), .state(state), .fired(fired)
  );

  reg [95:0] want_spikes[0:`SF_VECTOR_SPIKES];  // {step, population, index}
  reg [63:0] want_cycles[0:(STEPS+1)*CORES-1];  // {dropped, cycles}
  reg [STATE_BITS-1:0] want_state[0:`SF_VECTOR_STATES-1];

  localparam [32*CORES-1:0] NEURONS = `SF_CORE_NEURONS;
  localparam [32*CORES-1:0] POPULATION = `SF_CORE_POPULATION;
  localparam [32*CORES-1:0] FIRST_INDEX = `SF_CORE_FIRST_INDEX;
  localparam [32*CORES-1:0] CIRCUIT = `SF_CORE_CIRCUIT;

  // Where the simulation stands.
  integer now = -1;  // the step
  reg [63:0] cycle = 0, total = 0, patience = 0;
  reg over = 0, progress;
  integer next_on_bus = 0, spikes_due = 0, states_due = 0;  // addresses in the vectors
  reg keeps_state;
  reg [CORES-1:0] was_working = 0;

  // The same for each core, within the step.
  integer neurons[0:CORES-1], population[0:CORES-1], first_index[0:CORES-1];
  integer updated[0:CORES-1], next_spike[0:CORES-1], first_state[0:CORES-1];
  reg [63:0] ended[0:CORES-1], drops[0:CORES-1];

  reg [NAME_BITS-1:0] signal;
  task mismatch(input [63:0] when, input integer core, input [63:0] got, input [63:0] want);
    begin
      if (!over)
        $display("MISMATCH step %0d, cycle %0d, core %0d: %0s is 0x%0h, not 0x%0h", now, when, core, signal, got, want);
      over = 1;
    end
  endtask

  task check(input [63:0] when, input integer core, input [NAME_BITS-1:0] name, input [63:0] got, input [63:0] want);
    if (got !== want) begin
      signal = name;
      mismatch(when, core, got, want);
    end
  endtask

  function holds(input integer core, input [95:0] spike);
    holds = core < CORES && spike[95:32] == {now, population[core]} && spike[31:0] - first_index[core] < neurons[core];
  endfunction

  function [63:0] wanted(input integer core, input integer half);
    wanted = {32'd0, want_cycles[now*CORES+core][32*half+:32]};
  endfunction

  task begin_step;
    integer c;
    begin
      now = now + 1;
      cycle = 0;
      keeps_state = now > 0 && (now % `SF_VECTOR_STATE_EVERY == 0 || now == STEPS);
      patience = `SF_BUDGET + `SF_LATENCY + 64'd1 * `SF_INTERVAL * (`SF_VECTOR_INPUTS + `SF_VECTOR_SPIKES);
      for (c = 0; c < CORES; c = c + 1) begin
        {updated[c], ended[c], drops[c]} = 0;
        next_spike[c] = spikes_due;
        while (holds(c, want_spikes[spikes_due])) spikes_due = spikes_due + 1;
        first_state[c] = states_due;
        if (keeps_state) states_due = states_due + neurons[c];
        patience = patience + 2 * wanted(c, 0);
      end
      if (progress && now % (STEPS / 100 + 1) == 0) begin
        $display("step %0d", now);
        $fflush;
      end
    end
  endtask

  task end_step;
    integer c;
    begin
      for (c = 0; c < CORES; c = c + 1) begin
        if (was_working[c]) ended[c] = cycle;
        check(cycle, c, "dropped", drops[c], wanted(c, 1));
        check(ended[c] < wanted(c, 0) ? ended[c] : wanted(c, 0), c, "cycles", ended[c], wanted(c, 0));
        check(cycle, c, "updated", {32'd0, updated[c]}, {32'd0, now > 0 ? neurons[c] : 32'd0});
        if (holds(c, want_spikes[next_on_bus])) check(cycle, c, "spike_valid", 0, 1);
      end
      total = total + cycle;
    end
  endtask

  function [63:0] field(input [STATE_BITS-1:0] word, input integer lsb, input integer bits);
    integer i;
    for (i = 0; i < 64; i = i + 1) field[i] = i < bits && word[(lsb+i)%STATE_BITS];
  endfunction

  // Checks a field of the state, if the core has the circuit that it belongs to.
  task check_field(input integer core, input integer circuit, input [NAME_BITS-1:0] name, input integer lsb,
                   input integer bits);
    if (CIRCUIT[32*(CORES-1-core)+:32] == circuit) begin
      $sformat(signal, "state[%0d].%0s", updated[core], name);
      check(cycle, core, signal, field(state[core*STATE_BITS+:STATE_BITS], lsb, bits),
            field(want_state[first_state[core]+updated[core]], lsb, bits));
    end
  endtask

  task check_neuron(input integer c);
    reg due;
    begin
      due = want_spikes[next_spike[c]] == {now, population[c], first_index[c] + updated[c]};
      if (due) next_spike[c] = next_spike[c] + 1;
      if (fired[c] !== due) begin
        $sformat(signal, "spike[%0d]", updated[c]);
        mismatch(cycle, c, {63'd0, fired[c]}, {63'd0, due});
      end
      if (keeps_state && state[c*STATE_BITS+:STATE_BITS] !== want_state[first_state[c]+updated[c]]) begin
        `SF_CHECK_FIELDS(c)
      end
      updated[c] = updated[c] + 1;
    end
  endtask

  task check_cores;
    integer c;
    begin
      for (c = 0; c < CORES; c = c + 1) begin
        if (was_working[c] && !working[c]) ended[c] = cycle;
        if (written[c]) check_neuron(c);
        if (dropped[c]) drops[c] = drops[c] + 1;
        if (drops[c] > wanted(c, 1)) check(cycle, c, "dropped", drops[c], wanted(c, 1));
      end
      was_working = working;
    end
  endtask

  // A packet counts for the core that should have sent it.
  task check_bus;
    integer c;
    reg [95:0] want;
    begin
      want = want_spikes[next_on_bus];
      next_on_bus = next_on_bus + 1;
      c = CORES - 1;
      while (c > 0 && !holds(c, want)) c = c - 1;
      check(cycle, c, "spike_valid", 1, {63'd0, holds(c, want)});
      check(cycle, c, "spike_group", {{(64 - `SF_GROUP_BITS) {1'b0}}, spike_group}, {32'd0, want[63:32]});
      check(cycle, c, "spike_index", {{(64 - `SF_INDEX_BITS) {1'b0}}, spike_index}, {32'd0, want[31:0]});
    end
  endtask

  initial begin : run
    integer c;
    $readmemh({`SF_MEMH, "vector_spikes.mem"}, want_spikes);
    $readmemh({`SF_MEMH, "vector_cycles.mem"}, want_cycles);
    $readmemh({`SF_MEMH, "vector_state.mem"}, want_state);
    for (c = 0; c < CORES; c = c + 1) begin
      neurons[c] = NEURONS[32*(CORES-1-c)+:32];
      population[c] = POPULATION[32*(CORES-1-c)+:32];
      first_index[c] = FIRST_INDEX[32*(CORES-1-c)+:32];
    end
    hurry = $test$plusargs("every_cycle") == 0;
    progress = $test$plusargs("progress") != 0;

    repeat (4) #1 clk = !clk;
    rst = 0;
    while (!over) begin
      #1;  // the cycle's signals have settled
      if (working !== was_working || written != 0 || dropped != 0) check_cores;
      if (spike_valid) check_bus;
      if (tick === 1'b1 || cycle >= patience) begin
        if (now >= 0) end_step;
        check(cycle, 0, "tick", {63'd0, tick}, 1);
        if (now < STEPS) begin_step;
        else if (!over) begin
          $display("PASS: %0d steps, %0d spikes, %0d cycles", STEPS, next_on_bus, total);
          over = 1;
        end
      end
      cycle = cycle + 1;
      clk   = 1;
      #1 clk = 0;
    end
    $finish;
  end

  wire unused = &{1'b0, step};
endmodule

`default_nettype wire
