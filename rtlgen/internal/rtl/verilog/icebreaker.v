`default_nettype none

`include "spikefit_config.vh"

// The top level for the iCEBreaker board. It has been simulated, and never run
// on a board.
//
// The chip runs for ever, with the input spikes of the test vectors. Each spike
// goes out at 1,000,000 baud as a line of three hexadecimal numbers: the step,
// the population and the neuron. The next step waits for the line's start, so no
// spike is lost on the way. Green toggles with each spike; red stays lit once a
// core has dropped one.
module icebreaker (
    input  wire clk,  // 12 MHz
    output wire tx,
    output wire led_red_n,
    output wire led_green_n
);
  localparam integer CORES = `SF_CORES;
  localparam integer KEY_BITS = `SF_GROUP_BITS + `SF_INDEX_BITS;

  // Block RAM can read as zero for some 36 cycles after configuration.
  reg [7:0] awake = 0;
  wire rst = !awake[7];
  always @(posedge clk) if (rst) awake <= awake + 1;

  wire input_valid, input_taken, spike_valid, hold, unused_tick;
  wire [31:0] step;
  wire [`SF_GROUP_BITS-1:0] input_group, spike_group;
  wire [`SF_INDEX_BITS-1:0] input_index, spike_index;
  wire [CORES-1:0] dropped, unused_working, unused_written, unused_fired;
  wire [CORES*`SF_STATE_BITS-1:0] unused_state;

  spikefit_stimulus stimulus (
      .clk(clk), .rst(rst), .step(step),
      .valid(input_valid), .group(input_group), .index(input_index), .taken(input_taken)
  );
  spikefit_chip chip (
      .clk(clk), .rst(rst), .hurry(1'b0), .hold(hold), .tick(unused_tick), .step(step),
      .input_valid(input_valid), .input_group(input_group), .input_index(input_index), .input_taken(input_taken),
      .spike_valid(spike_valid), .spike_group(spike_group), .spike_index(spike_index),
      .dropped(dropped), .working(unused_working), .written(unused_written), .state(unused_state),
      .fired(unused_fired)
  );

  // The spikes of one step wait here. There is room for every neuron's.
  localparam integer GROUP_DIGITS = (`SF_GROUP_BITS + 3) / 4;
  localparam integer INDEX_DIGITS = (`SF_INDEX_BITS + 3) / 4;
  localparam integer LINE = 8 + 1 + GROUP_DIGITS + 1 + INDEX_DIGITS + 1;

  reg [4:0] left;  // characters of the line
  wire empty, unused_full, ready;
  wire pop = !empty && left == 0;
  wire [KEY_BITS-1:0] key;
  spikefit_fifo #(.WIDTH(KEY_BITS), .DEPTH(`SF_NEURONS)) spikes (
      .clk(clk), .rst(rst), .push(spike_valid), .push_data({spike_group, spike_index}), .pop(pop), .pop_data(key),
      .empty(empty), .full(unused_full)
  );
  assign hold = !empty;

  reg [31:0] spike_step;
  wire send = left != 0 && ready;
  always @(posedge clk)
    if (rst) left <= 0;
    else if (pop) {left, spike_step} <= {LINE[4:0], step};
    else if (send) left <= left - 1;

  // Digit number `left` is the next. The gaps and the line's end are blank.
  localparam integer FIRST_GAP = LINE - 8, SECOND_GAP = INDEX_DIGITS + 2;
  wire [31:0] group, index;
  spikefit_field #(KEY_BITS, `SF_INDEX_BITS, `SF_GROUP_BITS) group_field (key, group);
  spikefit_field #(KEY_BITS, 0, `SF_INDEX_BITS) index_field (key, index);
  wire [127:0] digits = {
    {(124 - 4 * LINE) {1'b0}}, spike_step, 4'd0, group[4*GROUP_DIGITS-1:0], 4'd0, index[4*INDEX_DIGITS-1:0], 8'd0
  };
  wire [7:0] digit = {4'd0, digits[4*left+:4]};
  wire [7:0] character =
      left == 1 ? "\n" :
      left == FIRST_GAP[4:0] || left == SECOND_GAP[4:0] ? " " :
      digit < 10 ? "0" + digit : "a" - 8'd10 + digit;

  spikefit_uart #(.BIT_CYCLES(12)) uart (.clk(clk), .rst(rst), .ready(ready), .send(send), .data(character), .tx(tx));

  reg red = 0, green = 0;
  always @(posedge clk) if (!rst) {red, green} <= {red || dropped != 0, green ^ spike_valid};
  assign {led_red_n, led_green_n} = ~{red, green};

  wire unused = &{1'b0, group, index};
endmodule

`default_nettype wire
