/* The root of an RPL mesh. The control task here takes DAOs and plans, below the priority of the
 * forwarding task, which looks routes up and reports failures whenever it likes. */
#include "router.h"

enum { FIRST_NODES = 16, POOL_HOPS = 400, SLICE_STEPS = 500, WAITING_DAOS = 32, STACK_WORDS = 768 };

tp_rpl *rpl;
QueueHandle_t daos;
SemaphoreHandle_t control;

static uint32_t lock(void) { return taskENTER_CRITICAL_FROM_ISR(); }
static void unlock(uint32_t state) { taskEXIT_CRITICAL_FROM_ISR(state); }

static uint32_t now(void) { return xTaskGetTickCount() / configTICK_RATE_HZ; }

static tp_rpl *make_root(void *memory, size_t size, uint32_t nodes) {
    tp_rpl_config config = TP_RPL_CONFIG(nodes, 2 * nodes);
    tp_settings settings = TP_SETTINGS(0, POOL_HOPS, lock, unlock);
    tp_rpl *root;
    config.address = address(ROOT);
    settings.max_hops = MOST_HOPS;
    REQUIRE(tp_rpl_init(memory, size, &config, &settings, &root) == TP_OK);
    return root;
}

/* Moves the table into a larger root. Over a reboot, the targets would wait in flash. */
void restart_table(void) {
    static uint64_t memory[TP_RPL_SIZE(MOST_NODES, 2 * MOST_NODES, POOL_HOPS) / 8];
    static tp_rpl_target target = TP_RPL_TARGET;
    xSemaphoreTake(control, portMAX_DELAY);
    if ((void *)rpl != memory) {
        tp_rpl *larger = make_root(memory, sizeof memory, MOST_NODES);
        for (uint32_t cursor = 0; tp_rpl_next_target(rpl, &cursor, now(), &target) == TP_OK;)
            REQUIRE(tp_rpl_restore(larger, &target, now()) == TP_OK);
        rpl = larger;
    }
    xSemaphoreGive(control);
}

/* Takes a DAO and answers it down its new route, before any planning. */
static void take(const message *dao) {
    static tp_address hops[MOST_HOPS];
    tp_rpl_path route = TP_RPL_PATH(hops, MOST_HOPS);
    tp_rpl_dao taken = TP_RPL_DAO;
    uint8_t ack[24];
    uint32_t length;
    tp_status status =
        tp_rpl_take_dao_from(rpl, &dao->sender, dao->bytes, dao->length, now(), &taken);
    if (status != TP_OK) {
        board_print(tp_status_name(status));
        board_print(": a DAO was refused\n");
    }
    if (!taken.wants_ack || tp_rpl_route(rpl, &dao->sender, &route) != TP_OK) return;
    REQUIRE(tp_rpl_write_ack(dao->bytes, dao->length, 0, ack, sizeof ack, &length) == TP_OK);
    vTaskSuspendAll(); /* The forwarding task has the same frame buffer. */
    send_icmp(route.hops, route.length, ack, length);
    xTaskResumeAll();
}

static void plan(void *unused) {
    static message dao;
    (void)unused;
    for (tp_status progress = TP_OK;;) {
        bool has_dao = xQueueReceive(daos, &dao, progress == TP_PAUSED ? 0 : pdMS_TO_TICKS(5));
        xSemaphoreTake(control, portMAX_DELAY);
        if (has_dao) take(&dao);
        tp_rpl_expire(rpl, now(), NULL);
        progress = tp_rpl_work(rpl, SLICE_STEPS);
        xSemaphoreGive(control);
    }
}

void vApplicationIdleHook(void) { __asm__ volatile("wfi"); }

void vApplicationStackOverflowHook(TaskHandle_t task, char *name) {
    (void)task;
    board_print(name);
    REQUIRE(false);
}

int main(void) {
    static uint64_t memory[TP_RPL_SIZE(FIRST_NODES, 2 * FIRST_NODES, POOL_HOPS) / 8];
    static message waiting[WAITING_DAOS];
    static StaticQueue_t for_daos, for_control;
    static StaticTask_t tasks[2];
    static StackType_t stacks[2][STACK_WORDS];
    rpl = make_root(memory, sizeof memory, FIRST_NODES);
    daos = xQueueCreateStatic(WAITING_DAOS, sizeof(message), (uint8_t *)waiting, &for_daos);
    control = xSemaphoreCreateMutexStatic(&for_control);
    xTaskCreateStatic(plan, "control", STACK_WORDS, NULL, 1, stacks[0], &tasks[0]);
    xTaskCreateStatic(serve_console, "forwarding", STACK_WORDS, NULL, 2, stacks[1], &tasks[1]);
    ethernet_start();
    vTaskStartScheduler();
    return 1;
}
