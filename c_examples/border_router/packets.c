/* Just enough Ethernet, IPv6, ICMPv6 and UDP.
 * Node n has the hardware address 02:00:00:00:00:n. */
#include "router.h"

enum { IP = 14, SOURCE = IP + 8, DESTINATION = IP + 24, PAYLOAD = IP + 40, UDP_BYTES = 8 };
enum { IPV6 = 0x86dd, ROUTING = 43, PORT = 61616, HOP_LIMIT = 64 };

static uint32_t words[1536 / 4];
static uint8_t *const frame = (uint8_t *)words;

static void put16(uint8_t *at, uint32_t value) {
    at[0] = (uint8_t)(value >> 8), at[1] = (uint8_t)value;
}
static uint32_t get16(const uint8_t *at) { return (uint32_t)at[0] << 8 | at[1]; }

static uint32_t add(uint32_t sum, const uint8_t *bytes, uint32_t length) {
    for (uint32_t at = 0; at < length; at++) sum += at % 2 ? bytes[at] : (uint32_t)bytes[at] << 8;
    while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
    return sum;
}

/* The frame's source, the final destination and an upper layer's bytes; all ones if they are sound.
 */
static uint32_t sum(const uint8_t *destination, uint8_t protocol, const uint8_t *bytes,
                    uint32_t length) {
    return add(add(add(protocol + length, frame + SOURCE, 16), destination, 16), bytes, length);
}

/* Writes the headers before an upper layer's `bytes`, and returns where those go. */
static uint8_t *start_frame(const tp_address *hops, uint32_t count, uint8_t protocol,
                            uint32_t bytes) {
    tp_address root = address(ROOT);
    uint32_t routing;
    memset(words, 0, sizeof words);
    REQUIRE(tp_rpl_write_header(hops, count, protocol, frame + PAYLOAD, 256, &routing) == TP_OK);
    frame[0] = frame[6] = 2;
    frame[5] = node_at(&hops[0]);
    frame[11] = ROOT;
    put16(frame + 12, IPV6);
    frame[IP] = 6 << 4;
    put16(frame + IP + 4, routing + bytes);
    frame[IP + 6] = routing > 0 ? ROUTING : protocol;
    frame[IP + 7] = HOP_LIMIT;
    memcpy(frame + SOURCE, &root, 16);
    memcpy(frame + DESTINATION, &hops[0], 16);
    return frame + PAYLOAD + routing;
}

void send_icmp(const tp_address *hops, uint32_t count, const uint8_t *bytes, uint32_t length) {
    uint8_t *icmp = memcpy(start_frame(hops, count, ICMP, length), bytes, length);
    put16(icmp + 2, sum(hops[count - 1].bytes, ICMP, icmp, length) ^ 0xffff);
    ethernet_send(words, (uint32_t)(icmp - frame) + length);
}

void send_datagram(const tp_address *hops, uint32_t count, const void *payload, uint32_t length) {
    uint32_t bytes = UDP_BYTES + length;
    uint8_t *udp = start_frame(hops, count, UDP, bytes);
    put16(udp, PORT);
    put16(udp + 2, PORT);
    put16(udp + 4, bytes);
    memcpy(udp + UDP_BYTES, payload, length);
    uint32_t checksum = sum(hops[count - 1].bytes, UDP, udp, bytes) ^ 0xffff;
    put16(udp + 6, checksum != 0 ? checksum : 0xffff);
    ethernet_send(words, (uint32_t)(udp - frame) + bytes);
}

/* Skips whatever is not a sound message for the root. */
bool receive_message(message *received) {
    tp_address root = address(ROOT);
    for (uint32_t size; (size = ethernet_receive(words, sizeof words)) != 0;) {
        uint8_t protocol = frame[IP + 6];
        uint32_t length = get16(frame + IP + 4), skipped = protocol == UDP ? UDP_BYTES : 0;
        if (PAYLOAD + length > size || get16(frame + 12) != IPV6 ||
            (protocol != UDP && protocol != ICMP) || memcmp(frame + DESTINATION, &root, 16) != 0 ||
            length < 8 || length > sizeof received->bytes ||
            sum(root.bytes, protocol, frame + PAYLOAD, length) != 0xffff)
            continue;
        *received = (message){.protocol = protocol, .length = length - skipped};
        memcpy(&received->sender, frame + SOURCE, 16);
        memcpy(received->bytes, frame + PAYLOAD + skipped, received->length);
        return true;
    }
    return false;
}
