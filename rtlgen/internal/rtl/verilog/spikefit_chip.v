`default_nettype none

`include "spikefit_config.vh"

// The whole design: the cores, the bus and the timer, as spikefit_config.vh
// describes them. The memories start from their files and no reset restores
// them, so reset once, for two cycles or more, before the first step.
module spikefit_chip (
    input  wire                                 clk,
    input  wire                                 rst,
    // Time
    input  wire                                 hurry,         // skip the idle cycles before a tick
    input  wire                                 hold,          // put off the tick
    output wire                                 tick,          // in cycle 0 of a step
    output wire [                         31:0] step,          // from the cycle after the tick
    // The step's input spikes, offered without a gap before the updates end
    input  wire                                 input_valid,
    input  wire [           `SF_GROUP_BITS-1:0] input_group,
    input  wire [           `SF_INDEX_BITS-1:0] input_index,
    output wire                                 input_taken,
    // The neurons' spikes, as they pass on the bus
    output wire                                 spike_valid,
    output wire [           `SF_GROUP_BITS-1:0] spike_group,
    output wire [           `SF_INDEX_BITS-1:0] spike_index,
    // For each core, as spikefit_core describes them. A state has the room of the widest.
    output wire [                `SF_CORES-1:0] dropped,
    output wire [                `SF_CORES-1:0] working,
    output wire [                `SF_CORES-1:0] written,
    output wire [`SF_CORES*`SF_STATE_BITS-1:0] state,
    output wire [                `SF_CORES-1:0] fired
);
  localparam integer CORES = `SF_CORES;
  localparam integer KEY_BITS = `SF_GROUP_BITS + `SF_INDEX_BITS;

  // Returns a core's value from a list in which core 0 comes first.
  function integer of(input integer number, input [32*CORES-1:0] list);
    of = list[32*(CORES-1-number)+:32];
  endfunction

  // Returns a number as four decimal digits.
  function [31:0] digits(input integer n);
    digits = "0000" + (n / 1000 << 24) + (n / 100 % 10 << 16) + (n / 10 % 10 << 8) + n % 10;
  endfunction

  wire expired, frozen, sending;
  wire [CORES-1:0] updating, busy, waiting;
  spikefit_timer #(.BUDGET(`SF_BUDGET)) timer (
      .clk(clk), .rst(rst), .busy(busy != 0 || sending || hold), .early(hurry && waiting == 0),
      .tick(tick), .expired(expired), .step(step), .frozen(frozen)
  );

  // The input is the last sender, after the cores.
  wire [CORES:0] request, grant, arrive;
  wire [(CORES+1)*KEY_BITS-1:0] keys;
  wire [KEY_BITS-1:0] key;
  spikefit_bus #(.SENDERS(CORES + 1), .KEY_BITS(KEY_BITS), .LATENCY(`SF_LATENCY), .INTERVAL(`SF_INTERVAL)) bus (
      .clk(clk), .rst(rst), .closed(updating != 0), .request(request), .grant(grant), .keys(keys),
      .arrive(arrive), .key(key), .busy(sending)
  );

  reg [KEY_BITS-1:0] input_key;
  always @(posedge clk) if (input_taken) input_key <= {input_group, input_index};
  assign request[CORES] = input_valid;
  assign input_taken = grant[CORES];
  assign keys[CORES*KEY_BITS+:KEY_BITS] = input_key;

  assign spike_valid = arrive[CORES-1:0] != 0;
  assign {spike_group, spike_index} = key;

  genvar c;
  generate
    for (c = 0; c < CORES; c = c + 1) begin : cores
      localparam integer STATE_BITS = of(c, `SF_CORE_STATE_BITS);
      if (STATE_BITS < `SF_STATE_BITS) begin : narrow
        assign state[c*`SF_STATE_BITS+STATE_BITS+:`SF_STATE_BITS-STATE_BITS] = 0;
      end
      spikefit_core #(
          .NEURONS(of(c, `SF_CORE_NEURONS)),
          .POPULATION(of(c, `SF_CORE_POPULATION)),
          .FIRST_INDEX(of(c, `SF_CORE_FIRST_INDEX)),
          .FIRST_NEURON(of(c, `SF_CORE_FIRST_NEURON)),
          .PARAMS_DEPTH(of(c, `SF_CORE_PARAMS_DEPTH)),
          .THRESHOLDS(of(c, `SF_CORE_THRESHOLDS)),
          .CIRCUIT(of(c, `SF_CORE_CIRCUIT)),
          .STATE_BITS(STATE_BITS),
          .PARAMS_BITS(of(c, `SF_CORE_PARAMS_BITS)),
          .NEURON_CYCLES(of(c, `SF_CORE_NEURON_CYCLES)),
          .INPUT_CYCLES(of(c, `SF_CORE_INPUT_CYCLES)),
          .INDEX_DEPTH(of(c, `SF_CORE_INDEX_DEPTH)),
          .SYNAPSE_DEPTH(of(c, `SF_CORE_SYNAPSE_DEPTH)),
          .TABLE_DEPTH(of(c, `SF_CORE_TABLE_DEPTH)),
          .ROWS(of(c, `SF_CORE_ROWS)),
          .GROUPS(`SF_GROUPS),
          .GROUP_BITS(`SF_GROUP_BITS),
          .INDEX_BITS(`SF_INDEX_BITS),
          .QUEUE_DEPTH(`SF_QUEUE_DEPTH),
          .ROUNDING_KEY(`SF_ROUNDING_KEY),
          .CROSSBAR(`SF_CROSSBAR),
          .BASE_BITS(`SF_BASE_BITS),
          .TABLE_BITS(`SF_TABLE_BITS),
          .START_BITS(`SF_START_BITS),
          .SYNAPSE_BITS(`SF_SYNAPSE_BITS),
          .TARGET_BITS(`SF_TARGET_BITS),
          .DELAY_BITS(`SF_DELAY_BITS),
          .WEIGHT_BITS(`SF_WEIGHT_BITS),
          .CODING(`SF_CODING),
          .ENTRY_BITS(`SF_ENTRY_BITS),
          .RING_BITS(`SF_RING_BITS),
          .STRIDE_BITS(`SF_STRIDE_BITS),
          .SIGN_BITS(`SF_SIGN_BITS),
          .CLASS_BITS(`SF_CLASS_BITS),
          .ENTRIES(`SF_ENTRIES),
          .NEURON_COLUMNS(`SF_NEURON_COLUMNS),
          .LABEL_BITS(`SF_LABEL_BITS),
          .USED_BITS(`SF_USED_BITS),
          .STEP_CYCLES(`SF_STEP_CYCLES),
          .FETCH_CYCLES(`SF_FETCH_CYCLES),
          .ROW_CYCLES(`SF_ROW_CYCLES),
          .SYNAPSE_CYCLES(`SF_SYNAPSE_CYCLES),
          .PREFIX({`SF_MEMH, "core", digits(c), "_"})
      ) core (
          .clk(clk), .rst(rst), .tick(tick), .step(step), .frozen(frozen), .expired(expired),
          .updating(updating[c]), .busy(busy[c]), .waiting(waiting[c]),
          .arrive(arrive != 0), .arrive_key(key), .dropped(dropped[c]),
          .request(request[c]), .grant(grant[c]), .send_key(keys[c*KEY_BITS+:KEY_BITS]),
          .working(working[c]), .written(written[c]), .state(state[c*`SF_STATE_BITS+:STATE_BITS]),
          .fired(fired[c])
      );
    end
  endgenerate
endmodule

`default_nettype wire
