#include "evaluate/residuals.h"

#include "linalg/triangle.h"

enum { BLOCK_ROWS = 32 };

int residual_count(const Problem *problem) {
    const Rows *const rows = problem->rows;
    return problem->single_residuals.count + (rows ? rows->formulas.count * rows->row_count : 0);
}

void residuals(Problem *problem, const Point *point, real *r, real *jacobian) {
    const NodeList single = problem->single_residuals;
    const int n = problem->n;
    problem_recall(problem, point, jacobian ? SWEPT_GRADIENTS : SWEPT_VALUES);
    for (int i = 0; jacobian && i < residual_count(problem); i++)
        clear(n, ROW(jacobian, i, n));
    for (int i = 0; i < single.count; i++) {
        r[i] = problem->machine.value[single.items[i]];
        if (jacobian)
            machine_scatter(&problem->machine, single.items[i], ONE, ROW(jacobian, i, n));
    }
    if (problem->rows)
        rows_residuals(problem->rows, point->x, r + single.count,
                       jacobian ? ROW(jacobian, single.count, n) : NULL);
}

static void absorb_single(Problem *problem, const NodeId *nodes, int count, real *R) {
    const int n = problem->n;
    real *const block = problem->residual_block;
    real *const row = ROW(block, n + 1, BLOCK_ROWS);
    for (int i = 0; i < count; i++) {
        clear(n, row);
        machine_scatter(&problem->machine, nodes[i], ONE, row);
        row[n] = problem->machine.value[nodes[i]];
        for (int j = 0; j <= n; j++)
            ROW(block, j, BLOCK_ROWS)[i] = row[j];
    }
    triangle_absorb(n + 1, R, count, block, BLOCK_ROWS);
}

void residual_triangle(Problem *problem, const Point *point, real *R) {
    const NodeList single = problem->single_residuals;
    const int order = problem->n + 1;
    clear(order * order, R);
    if (problem->rows) {
        rows_differentiate(problem->rows, point->x);
        copy(order * order, problem->rows->R, R);
    }
    if (single.count == 0)
        return;
    if (!problem->residual_block)
        problem->residual_block = NEW_MATRIX(problem->arena, order, BLOCK_ROWS + 1);
    problem_recall(problem, point, SWEPT_GRADIENTS);
    for (int first = 0; first < single.count; first += BLOCK_ROWS)
        absorb_single(problem, single.items + first,
                      single.count - first < BLOCK_ROWS ? single.count - first : BLOCK_ROWS, R);
}

void residual_curvature(Problem *problem, const Point *point, real *S) {
    Machine *const machine = &problem->machine;
    problem_recall(problem, point, SWEPT_GRADIENTS);
    for (int i = 0; i < problem->single_residuals.count; i++) {
        const NodeId node = problem->single_residuals.items[i];
        machine->adjoint[node] = add(machine->adjoint[node], machine->value[node]);
    }
    seeded_hessian(problem, point, ONE, S);
}
