/* The Linux side of the experiment. Nodes are named by the last byte of fd00::n, in hexadecimal.
 *
 *   peer dao NODE PARENT...   sends the root a scripted DAO, with the best parent first
 *   peer echo                 prints and echoes each datagram, for at most ten minutes
 *   peer ask TEXT SECONDS     sends the root a command, and prints its reply */
#define _POSIX_C_SOURCE 200809L
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <unistd.h>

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

/* The kernel fills in the checksum. */
static void send_dao(int count, char **nodes) {
    uint8_t dao[128] = {155, 2, [7] = 1};
    uint8_t *end = append(dao + 8, (uint8_t[]){TARGET, 18, 0, 128}, 4, nodes[0]);
    for (int rank = 0; rank < count - 1; rank++) {
        uint8_t transit[] = {TRANSIT, 20, 0, (uint8_t)(0x80 >> 2 * rank), 1, LIFETIME_MINUTES};
        end = append(end, transit, sizeof transit, nodes[1 + rank]);
    }
    send_to_root((int)must(socket(AF_INET6, SOCK_RAW, IPPROTO_ICMPV6)), dao, (size_t)(end - dao),
                 0);
}

static int listen_for(long seconds) {
    struct sockaddr_in6 any = {.sin6_family = AF_INET6, .sin6_port = htons(PORT)};
    struct timeval limit = {.tv_sec = seconds};
    int udp = (int)must(socket(AF_INET6, SOCK_DGRAM, 0));
    must(bind(udp, (struct sockaddr *)&any, sizeof any));
    must(setsockopt(udp, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit));
    return udp;
}

int main(int count, char **words) {
    char bytes[1024];
    if (count >= 4 && count <= 7 && strcmp(words[1], "dao") == 0) {
        send_dao(count - 2, words + 2);
    } else if (count == 4 && strcmp(words[1], "ask") == 0) {
        int udp = listen_for(atol(words[3]));
        send_to_root(udp, words[2], strlen(words[2]), PORT);
        fwrite(bytes, 1, (size_t)must(recv(udp, bytes, sizeof bytes, 0)), stdout);
    } else if (count == 2 && strcmp(words[1], "echo") == 0) {
        int udp = listen_for(600);
        alarm(600);
        setvbuf(stdout, NULL, _IOLBF, 0);
        puts("listening");
        while (must(recv(udp, bytes, sizeof bytes, 0)) == 3) {
            printf("%c%c %02x\n", bytes[0], bytes[1], (uint8_t)bytes[2]);
            send_to_root(udp, bytes, 3, PORT);
        }
    } else {
        fputs("usage: peer dao NODE PARENT... | echo | ask TEXT SECONDS\n", stderr);
        return EXIT_FAILURE;
    }
    return 0;
}
