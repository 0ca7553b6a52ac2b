/* The Linux side of the experiment. Nodes are named by the last byte of fd00::n, in hexadecimal.
 *
 *   peer dao SEQUENCE NODE PARENT...   sends the root a DAO with the best parent first, and fails
 *                                      unless it is acknowledged. With the sequence 0 it has no
 *                                      path control either, as Contiki-NG's have none.
 *   peer echo                          prints each datagram, and answers those that start with a small
 *                                      letter, for at most ten minutes
 *   peer ask TEXT SECONDS              sends the root a command, and prints its reply */
#define _POSIX_C_SOURCE 200809L
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

enum { RPL = 155, DAO = 2, DAO_ACK = 3, WANTS_ACK = 0x80, ACK_SECONDS = 2 };
enum { ROOT = 1, PORT = 61616, TARGET = 5, TRANSIT = 6, LIFETIME_MINUTES = 30 };

static long must(long result) {
    if (result >= 0) return result;
    perror("peer");
    exit(EXIT_FAILURE);
}

static struct sockaddr_in6 address(long node, uint16_t port) {
    struct sockaddr_in6 it = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
    it.sin6_addr.s6_addr[0] = 0xfd;
    it.sin6_addr.s6_addr[15] = (uint8_t)node;
    return it;
}

static void send_to_root(int socket, const void *bytes, size_t length, uint16_t port) {
    struct sockaddr_in6 root = address(ROOT, port);
    must(sendto(socket, bytes, length, 0, (struct sockaddr *)&root, sizeof root));
}

static uint8_t *append(uint8_t *at, const uint8_t *head, size_t length, const char *node) {
    struct sockaddr_in6 it = address(strtol(node, NULL, 16), 0);
    memcpy(at, head, length);
    memcpy(at + length, &it.sin6_addr, 16);
    return at + length + 16;
}

static int open_socket(int type, int protocol, long seconds) {
    struct timeval limit = {.tv_sec = seconds};
    int it = (int)must(socket(AF_INET6, type, protocol));
    must(setsockopt(it, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit));
    return it;
}

/* The kernel fills in the checksum, and checks that of the answer. */
static void send_dao(uint8_t sequence, int count, char **nodes) {
    uint8_t dao[128] = {RPL, DAO, [5] = WANTS_ACK, [7] = (uint8_t)getpid()}, answer[8];
    const uint8_t ack[] = {0, 0, dao[7], 0};
    uint8_t *end = append(dao + 8, (uint8_t[]){TARGET, 18, 0, 128}, 4, nodes[0]);
    int icmp = open_socket(SOCK_RAW, IPPROTO_ICMPV6, ACK_SECONDS);
    for (int rank = 0; rank < count - 1; rank++) {
        uint8_t control = (uint8_t)(sequence == 0 ? 0 : 0x80 >> 2 * rank);
        uint8_t transit[] = {TRANSIT, 20, 0, control, sequence, LIFETIME_MINUTES};
        end = append(end, transit, sizeof transit, nodes[1 + rank]);
    }
    send_to_root(icmp, dao, (size_t)(end - dao), 0);
    do must(recv(icmp, answer, sizeof answer, 0));
    while (answer[0] != RPL || answer[1] != DAO_ACK || memcmp(answer + 4, ack, sizeof ack) != 0);
}

static int listen_for(long seconds) {
    struct sockaddr_in6 any = {.sin6_family = AF_INET6, .sin6_port = htons(PORT)};
    int udp = open_socket(SOCK_DGRAM, 0, seconds);
    must(bind(udp, (struct sockaddr *)&any, sizeof any));
    return udp;
}

int main(int count, char **words) {
    char bytes[1024];
    if (count >= 5 && count <= 8 && strcmp(words[1], "dao") == 0) {
        send_dao((uint8_t)atoi(words[2]), count - 3, words + 3);
    } else if (count == 4 && strcmp(words[1], "ask") == 0) {
        int udp = listen_for(atol(words[3]));
        send_to_root(udp, words[2], strlen(words[2]), PORT);
        fwrite(bytes, 1, (size_t)must(recv(udp, bytes, sizeof bytes, 0)), stdout);
    } else if (count == 2 && strcmp(words[1], "echo") == 0) {
        int udp = listen_for(600);
        alarm(600);
        setvbuf(stdout, NULL, _IOLBF, 0);
        puts("listening");
        while (must(recv(udp, bytes, sizeof bytes, 0)) == 4) {
            printf("%c%c %02x %d\n", bytes[0], bytes[1], (uint8_t)bytes[2], bytes[3]);
            if (bytes[0] >= 'a') send_to_root(udp, bytes, 4, PORT);
        }
    } else {
        fputs("usage: peer dao SEQUENCE NODE PARENT... | echo | ask TEXT SECONDS\n", stderr);
        return EXIT_FAILURE;
    }
    return 0;
}
