/* The root of an RPL mesh. The control task here takes DAOs and plans, below the priority of the
 * forwarding task, which looks routes up and reports failures whenever it likes. */
#include "router.h"

enum { POOL_HOPS = 400, SLICE_STEPS = 500, WAITING_DAOS = 32, STACK_WORDS = 768 };

tp_rpl *rpl;
QueueHandle_t daos;
SemaphoreHandle_t control;

static uint32_t lock(void) { return taskENTER_CRITICAL_FROM_ISR(); }
static void unlock(uint32_t state) { taskEXIT_CRITICAL_FROM_ISR(state); }

static void plan(void *unused) {
    static message dao;
    (void)unused;
    for (tp_status progress = TP_OK;;) {
        bool has_dao = xQueueReceive(daos, &dao, progress == TP_PAUSED ? 0 : pdMS_TO_TICKS(5));
        uint32_t now = xTaskGetTickCount() / configTICK_RATE_HZ;
        tp_rpl_dao taken = TP_RPL_DAO;
        xSemaphoreTake(control, portMAX_DELAY);
        tp_status status =
            has_dao ? tp_rpl_take_dao(rpl, dao.bytes, dao.length, now, &taken) : TP_OK;
        tp_rpl_expire(rpl, now, NULL);
        progress = tp_rpl_work(rpl, SLICE_STEPS);
        xSemaphoreGive(control);
        if (status == TP_OK) continue;
        board_print(tp_status_name(status));
        board_print(": a DAO was refused\n");
    }
}

void vApplicationIdleHook(void) { __asm__ volatile("wfi"); }

void vApplicationStackOverflowHook(TaskHandle_t task, char *name) {
    (void)task;
    board_print(name);
    REQUIRE(false);
}

int main(void) {
    static uint64_t memory[TP_RPL_SIZE(MOST_NODES, 2 * MOST_NODES, POOL_HOPS) / 8];
    static message waiting[WAITING_DAOS];
    static StaticQueue_t for_daos, for_control;
    static StaticTask_t tasks[2];
    static StackType_t stacks[2][STACK_WORDS];
    tp_rpl_config config = TP_RPL_CONFIG(MOST_NODES, 2 * MOST_NODES);
    tp_settings settings = TP_SETTINGS(0, POOL_HOPS, lock, unlock);
    config.address = address(ROOT);
    settings.max_hops = MOST_HOPS;
    REQUIRE(tp_rpl_init(memory, sizeof memory, &config, &settings, &rpl) == TP_OK);

    daos = xQueueCreateStatic(WAITING_DAOS, sizeof(message), (uint8_t *)waiting, &for_daos);
    control = xSemaphoreCreateMutexStatic(&for_control);
    xTaskCreateStatic(plan, "control", STACK_WORDS, NULL, 1, stacks[0], &tasks[0]);
    xTaskCreateStatic(forward, "forwarding", STACK_WORDS, NULL, 2, stacks[1], &tasks[1]);
    ethernet_start();
    vTaskStartScheduler();
    return 1;
}
