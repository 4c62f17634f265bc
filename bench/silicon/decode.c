// Times native FFmpeg on each packet of some streams: decode ROUNDS DECODER STREAM [DECODER STREAM]...
// Each line is one pass: the stream's number, "c" or "assembly", the clock in hertz, and each packet's seconds.

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/cpu.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"

#define MOST_PACKETS 4096
#define MOST_STREAMS 16

typedef struct {
  const AVCodec *decoder;
  AVCodecParameters *parameters;
  AVPacket *packets[MOST_PACKETS];
  int count;
} Stream;

static void require(int condition, const char *what) {
  if (condition) return;
  fprintf(stderr, "cannot %s\n", what);
  exit(1);
}

static void read_stream(Stream *stream, const char *decoder, const char *path) {
  AVFormatContext *file = NULL;
  require(avformat_open_input(&file, path, NULL, NULL) == 0, "open the stream");
  require((stream->decoder = avcodec_find_decoder_by_name(decoder)) != NULL, "find the decoder");
  stream->parameters = file->streams[0]->codecpar;
  while (stream->count < MOST_PACKETS && av_read_frame(file, stream->packets[stream->count] = av_packet_alloc()) == 0)
    stream->count++;
}

static void time_pass(const Stream *stream, int number, int has_assembly) {
  static double times_s[MOST_PACKETS];
  av_force_cpu_flags(has_assembly ? -1 : 0);
  AVCodecContext *context = avcodec_alloc_context3(stream->decoder);
  AVFrame *frame = av_frame_alloc();
  avcodec_parameters_to_context(context, stream->parameters);
  context->thread_count = 1;
  require(avcodec_open2(context, stream->decoder, NULL) == 0, "open the decoder");
  double hz = clock_hz();
  for (int index = 0; index < stream->count; index++) {
    double start = now_s();
    require(avcodec_send_packet(context, stream->packets[index]) == 0, "decode a packet");
    while (avcodec_receive_frame(context, frame) == 0) av_frame_unref(frame);
    times_s[index] = now_s() - start;
  }
  printf("%d %s %.0f", number, has_assembly ? "assembly" : "c", hz);
  for (int index = 0; index < stream->count; index++) printf(" %.9f", times_s[index]);
  printf("\n");
  av_frame_free(&frame);
  avcodec_free_context(&context);
}

int main(int argc, char **argv) {
  static Stream streams[MOST_STREAMS];
  int count = argc / 2 - 1;
  require(count > 0 && count <= MOST_STREAMS, "run without ROUNDS DECODER STREAM");
  // Freed pictures stay mapped, so that later passes time no page faults.
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  av_log_set_level(AV_LOG_ERROR);
  for (int index = 0; index < count; index++) read_stream(&streams[index], argv[2 + 2 * index], argv[3 + 2 * index]);
  // The streams take turns, so that a noisy spell falls on all alike and the host cannot learn one by heart.
  for (int round = 0; round < atoi(argv[1]); round++)
    for (int pass = 0; pass < 2 * count; pass++) time_pass(&streams[pass % count], pass % count, pass / count);
}
