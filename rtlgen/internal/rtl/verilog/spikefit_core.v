`default_nettype none

// One core: its neurons, its queue, its ring buffers, and either sparse rows or
// a crossbar. The modules that it passes the parameters to explain them.
//
//   bus -> routes -> queue -> rows or crossbar -> weights -> ring -> update -> fired -> bus
module spikefit_core #(
    // Its place in the network
    parameter integer NEURONS          = 1,
    parameter integer POPULATION       = 0,
    parameter integer FIRST_INDEX      = 0,
    parameter integer FIRST_NEURON     = 0,
    // Spikes
    parameter integer GROUPS           = 1,
    parameter integer GROUP_BITS       = 1,
    parameter integer INDEX_BITS       = 1,
    parameter integer QUEUE_DEPTH      = 1,
    // Neurons
    parameter integer PARAMS_DEPTH     = 1,
    parameter integer THRESHOLDS       = 0,
    parameter integer CIRCUIT          = 0,
    parameter integer STATE_BITS       = 1,
    parameter integer PARAMS_BITS      = 1,
    parameter [63:0]  ROUNDING_KEY     = 0,
    // Synapses of both kinds
    parameter integer CROSSBAR         = 0,
    parameter integer BASE_BITS        = 1,
    parameter integer TABLE_BITS       = 0,
    parameter integer INDEX_DEPTH      = 1,
    parameter integer START_BITS       = 1,
    parameter integer SYNAPSE_BITS     = 2,
    parameter integer SYNAPSE_DEPTH    = 1,
    parameter integer TARGET_BITS      = 1,
    parameter integer DELAY_BITS       = 1,
    parameter integer WEIGHT_BITS      = 0,
    parameter integer CODING           = 0,
    parameter integer ENTRY_BITS       = 1,
    parameter integer TABLE_DEPTH      = 1,
    parameter integer RING_BITS        = 1,
    // Sparse rows
    parameter integer STRIDE_BITS      = 0,
    parameter integer SIGN_BITS        = 0,
    parameter integer CLASS_BITS       = 0,
    parameter integer ENTRIES          = 1,
    // Crossbar
    parameter integer ROWS             = 1,
    parameter integer NEURON_COLUMNS   = 1,
    parameter integer LABEL_BITS       = 0,
    parameter integer USED_BITS        = 0,
    // Costs
    parameter integer STEP_CYCLES      = 1,
    parameter integer NEURON_CYCLES    = 4,
    parameter integer INPUT_CYCLES     = 1,
    parameter integer FETCH_CYCLES     = 4,
    parameter integer ROW_CYCLES       = 4,
    parameter integer SYNAPSE_CYCLES   = 1,
    // What comes before a memory's name in the path of its file
    parameter         PREFIX           = ""
) (
    input  wire                             clk,
    input  wire                             rst,
    // Time
    input  wire                             tick,      // in cycle 0 of a step
    input  wire [                     31:0] step,      // from the cycle after the tick
    input  wire                             frozen,    // in step 0
    input  wire                             expired,   // the step's budget is spent
    output wire                             updating,
    output wire                             busy,      // with the update, or with a spike taken earlier
    output wire                             waiting,   // the queue holds a key
    // Spikes in, as {group, index}
    input  wire                             arrive,
    input  wire [GROUP_BITS+INDEX_BITS-1:0] arrive_key,
    output wire                             dropped,
    // Spikes out
    output wire                             request,
    input  wire                             grant,
    output wire [GROUP_BITS+INDEX_BITS-1:0] send_key,  // in the cycle after grant
    // For a test bench
    output wire                             working,   // the cycle counts as work
    output wire                             written,   // the next neuron gets its new state
    output wire [           STATE_BITS-1:0] state,
    output wire                             fired
);
  localparam integer KEY_BITS = GROUP_BITS + INDEX_BITS;
  localparam integer AMOUNT_BITS = ENTRY_BITS + (CODING == 1 ? WEIGHT_BITS : 0);

  // Spikes wait in the queue until the core is free.
  reg routes[0:GROUPS-1];
  initial if (PREFIX != "") $readmemh({PREFIX, "routes.mem"}, routes);

  wire wanted = arrive && routes[arrive_key[INDEX_BITS+:GROUP_BITS]];
  wire empty, full, walking;
  wire take = waiting && !busy && !expired;
  wire [KEY_BITS-1:0] key;
  spikefit_fifo #(.WIDTH(KEY_BITS), .DEPTH(QUEUE_DEPTH)) queue (
      .clk(clk), .rst(rst), .push(wanted), .push_data(arrive_key), .pop(take), .pop_data(key),
      .empty(empty), .full(full)
  );
  assign waiting = !empty;
  assign dropped = wanted && full;
  assign busy = updating || walking;
  assign working = busy || take;

  // A spike becomes a stream of synapses.
  wire [31:0] group = {{(32 - GROUP_BITS) {1'b0}}, key[INDEX_BITS+:GROUP_BITS]};
  wire [31:0] index = {{(32 - INDEX_BITS) {1'b0}}, key[INDEX_BITS-1:0]};
  wire valid, inhibitory;
  wire [TARGET_BITS-1:0] target;
  wire [DELAY_BITS-1:0] delay;
  wire [31:0] table_start, weight;
  generate
    if (CROSSBAR != 0) begin : dense
      spikefit_crossbar #(
          .NEURONS(NEURONS), .NEURON_COLUMNS(NEURON_COLUMNS), .GROUPS(GROUPS), .BASE_BITS(BASE_BITS),
          .INDEX_DEPTH(INDEX_DEPTH), .START_BITS(START_BITS), .ROWS(ROWS), .TABLE_BITS(TABLE_BITS),
          .TARGET_BITS(TARGET_BITS), .LABEL_BITS(LABEL_BITS), .USED_BITS(USED_BITS), .DELAY_BITS(DELAY_BITS),
          .WEIGHT_BITS(WEIGHT_BITS), .SYNAPSE_BITS(SYNAPSE_BITS), .SYNAPSE_DEPTH(SYNAPSE_DEPTH),
          .FETCH_CYCLES(FETCH_CYCLES), .ROW_CYCLES(ROW_CYCLES), .SYNAPSE_CYCLES(SYNAPSE_CYCLES), .PREFIX(PREFIX)
      ) walker (
          .clk(clk), .rst(rst), .take(take), .group(group), .index(index), .busy(walking), .valid(valid),
          .target(target), .inhibitory(inhibitory), .delay(delay), .table_start(table_start), .weight(weight)
      );
    end else begin : sparse
      spikefit_rows #(
          .GROUPS(GROUPS), .BASE_BITS(BASE_BITS), .TABLE_BITS(TABLE_BITS), .STRIDE_BITS(STRIDE_BITS),
          .INDEX_DEPTH(INDEX_DEPTH), .START_BITS(START_BITS), .TARGET_BITS(TARGET_BITS), .SIGN_BITS(SIGN_BITS),
          .DELAY_BITS(DELAY_BITS), .CLASS_BITS(CLASS_BITS), .WEIGHT_BITS(WEIGHT_BITS),
          .SYNAPSE_BITS(SYNAPSE_BITS), .SYNAPSE_DEPTH(SYNAPSE_DEPTH), .ENTRIES(ENTRIES),
          .FETCH_CYCLES(FETCH_CYCLES), .ROW_CYCLES(ROW_CYCLES), .SYNAPSE_CYCLES(SYNAPSE_CYCLES), .PREFIX(PREFIX)
      ) walker (
          .clk(clk), .rst(rst), .take(take), .group(group), .index(index), .busy(walking), .valid(valid),
          .target(target), .inhibitory(inhibitory), .delay(delay), .table_start(table_start), .weight(weight)
      );
    end
  endgenerate

  // A synapse reads its table, then its slot, and then writes the slot.
  wire [AMOUNT_BITS-1:0] magnitude;
  spikefit_weights #(
      .CODING(CODING), .WEIGHT_BITS(WEIGHT_BITS), .ENTRY_BITS(ENTRY_BITS), .TABLE_DEPTH(TABLE_DEPTH),
      .AMOUNT_BITS(AMOUNT_BITS), .PREFIX(PREFIX)
  ) weights (.clk(clk), .valid(valid), .table_start(table_start), .weight(weight), .magnitude(magnitude));

  reg add, add_inhibitory;
  reg [TARGET_BITS-1:0] add_target;
  reg [DELAY_BITS-1:0] add_slot;
  always @(posedge clk) begin
    add <= valid && !rst;
    if (valid) {add_target, add_inhibitory, add_slot} <= {target, inhibitory, step[DELAY_BITS-1:0] + delay};
  end

  // The update and the synapses never want the ring in the same cycle.
  wire ring_take, ring_inhibitory;
  wire [TARGET_BITS-1:0] neuron;
  wire [RING_BITS-1:0] ring_sum;
  spikefit_ring #(
      .NEURONS(NEURONS), .TARGET_BITS(TARGET_BITS), .DELAY_BITS(DELAY_BITS),
      .RING_BITS(RING_BITS), .AMOUNT_BITS(AMOUNT_BITS)
  ) ring (
      .clk(clk), .rst(rst), .access(add || ring_take), .clear(!add),
      .neuron(add ? add_target : neuron), .inhibitory(add ? add_inhibitory : ring_inhibitory),
      .slot(add ? add_slot : step[DELAY_BITS-1:0]), .amount(magnitude), .sum(ring_sum)
  );

  spikefit_update #(
      .NEURONS(NEURONS), .TARGET_BITS(TARGET_BITS), .FIRST_INDEX(FIRST_INDEX), .FIRST_NEURON(FIRST_NEURON),
      .PARAMS_DEPTH(PARAMS_DEPTH), .THRESHOLDS(THRESHOLDS), .ENTRY_BITS(ENTRY_BITS), .RING_BITS(RING_BITS),
      .CIRCUIT(CIRCUIT), .STATE_BITS(STATE_BITS), .PARAMS_BITS(PARAMS_BITS), .ROUNDING_KEY(ROUNDING_KEY),
      .STEP_CYCLES(STEP_CYCLES), .NEURON_CYCLES(NEURON_CYCLES), .INPUT_CYCLES(INPUT_CYCLES), .PREFIX(PREFIX)
  ) update (
      .clk(clk), .rst(rst), .tick(tick), .step(step), .frozen(frozen), .busy(updating), .neuron(neuron),
      .ring_take(ring_take), .ring_inhibitory(ring_inhibitory), .ring_sum(ring_sum),
      .written(written), .state(state), .fired(fired)
  );

  // The neurons that fired wait for the bus. There is room for all of them.
  wire silent, unused_full;
  wire [TARGET_BITS-1:0] sender;
  spikefit_fifo #(.WIDTH(TARGET_BITS), .DEPTH(NEURONS)) senders (
      .clk(clk), .rst(rst), .push(fired), .push_data(neuron), .pop(grant), .pop_data(sender),
      .empty(silent), .full(unused_full)
  );
  wire [31:0] send_index = FIRST_INDEX + {{(32 - TARGET_BITS) {1'b0}}, sender};
  assign request  = !silent;
  assign send_key = {POPULATION[GROUP_BITS-1:0], send_index[INDEX_BITS-1:0]};

  wire unused = &{1'b0, send_index[31:INDEX_BITS]};
endmodule

`default_nettype wire
