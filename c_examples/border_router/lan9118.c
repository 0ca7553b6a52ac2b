/* The LAN9118 as QEMU models it: no reset, PHY or errors to see to. */
#include "router.h"

#define REGISTER(offset) (*(volatile uint32_t *)(0x40200000 + (offset)))
#define RX_DATA REGISTER(0x00)
#define TX_DATA REGISTER(0x20)
#define RX_STATUS REGISTER(0x40)
#define TX_CONFIG REGISTER(0x70)
#define RX_FIFO_INFO REGISTER(0x7c)
#define MAC_COMMAND REGISTER(0xa4)
#define MAC_DATA REGISTER(0xa8)

enum { MAC_CONTROL = 1, RECEIVE = 1 << 2, TRANSMIT = 1 << 3, PROMISCUOUS = 1 << 18 };
enum {
    TX_ON = 1 << 1,
    TX_STATUS_MAY_OVERRUN = 1 << 2,
    LAST_SEGMENT = 1 << 12,
    FIRST_SEGMENT = 1 << 13
};

void ethernet_start(void) {
    MAC_DATA = RECEIVE | TRANSMIT | PROMISCUOUS;
    MAC_COMMAND = 1u << 31 | MAC_CONTROL;
    TX_CONFIG = TX_ON | TX_STATUS_MAY_OVERRUN;
}

void ethernet_send(const uint32_t *frame, uint32_t length) {
    TX_DATA = FIRST_SEGMENT | LAST_SEGMENT | length;
    TX_DATA = length;
    for (uint32_t word = 0; 4 * word < length; word++) TX_DATA = frame[word];
}

/* Returns the bytes that it kept, or 0 if no frame waits. */
uint32_t ethernet_receive(uint32_t *frame, uint32_t capacity) {
    if ((RX_FIFO_INFO >> 16 & 0xff) == 0) return 0;
    uint32_t length = RX_STATUS >> 16 & 0x3fff;
    for (uint32_t word = 0; 4 * word < length; word++) {
        uint32_t data = RX_DATA;
        if (4 * word < capacity) frame[word] = data;
    }
    return length < capacity ? length : capacity;
}
