#include "engine/evaluate/residuals.h"

#include "engine/evaluate/evaluator.h"
#include "engine/linalg/triangle.h"

enum { BLOCK_ROWS = 32 };

int residual_count(const Problem *problem) {
    const Rows *const rows = problem->evaluator->rows;
    return problem->evaluator->single_residuals.count +
           (rows ? rows->formulas.count * rows->row_count : 0);
}

void residuals(Problem *problem, const Point *point, real *r, real *jacobian) {
    const NodeList single = problem->evaluator->single_residuals;
    const int n = problem->n;
    evaluator_recall(problem, point, jacobian ? SWEPT_GRADIENTS : SWEPT_VALUES);
    for (int i = 0; jacobian && i < residual_count(problem); i++)
        clear(n, ROW(jacobian, i, n));
    for (int i = 0; i < single.count; i++) {
        r[i] = problem->evaluator->machine.value[single.items[i]];
        if (jacobian)
            machine_scatter(&problem->evaluator->machine, single.items[i], ONE,
                            ROW(jacobian, i, n));
    }
    if (problem->evaluator->rows)
        rows_residuals(problem->evaluator->rows, point->x, r + single.count,
                       jacobian ? ROW(jacobian, single.count, n) : NULL);
}

static void absorb_single(Problem *problem, const NodeId *nodes, int count, real *R) {
    const int n = problem->n;
    real *const block = problem->evaluator->residual_block;
    real *const row = ROW(block, n + 1, BLOCK_ROWS);
    for (int i = 0; i < count; i++) {
        clear(n, row);
        machine_scatter(&problem->evaluator->machine, nodes[i], ONE, row);
        row[n] = problem->evaluator->machine.value[nodes[i]];
        for (int j = 0; j <= n; j++)
            ROW(block, j, BLOCK_ROWS)[i] = row[j];
    }
    triangle_absorb(n + 1, R, count, block, BLOCK_ROWS);
}

void residual_triangle(Problem *problem, const Point *point, real *R) {
    const NodeList single = problem->evaluator->single_residuals;
    const int order = problem->n + 1;
    clear(area(order, order), R);
    if (problem->evaluator->rows) {
        rows_differentiate(problem->evaluator->rows, point->x);
        copy(area(order, order), problem->evaluator->rows->R, R);
    }
    if (single.count == 0)
        return;
    if (!problem->evaluator->residual_block)
        problem->evaluator->residual_block =
            NEW_MATRIX(problem->evaluator->arena, order, BLOCK_ROWS + 1);
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    for (int first = 0; first < single.count; first += BLOCK_ROWS)
        absorb_single(problem, single.items + first,
                      single.count - first < BLOCK_ROWS ? single.count - first : BLOCK_ROWS, R);
}

void residual_curvature(Problem *problem, const Point *point, Matrix *S) {
    Machine *const machine = &problem->evaluator->machine;
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    for (int i = 0; i < problem->evaluator->single_residuals.count; i++) {
        const NodeId node = problem->evaluator->single_residuals.items[i];
        seed(machine->adjoint, node, machine->value[node]);
    }
    seeded_hessian(problem, point, ONE, S);
}

void gauss_newton_hessian(Problem *problem, const Point *point, const real *y, Matrix *H) {
    Evaluator *const evaluator = problem->evaluator;
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    for (int i = 0; i < evaluator->single_residuals.count; i++)
        machine_seed_square(&evaluator->machine, evaluator->single_residuals.items[i], ONE);
    for (int i = 0; i < problem->m && !problem->linearised_at; i++)
        seed(evaluator->machine.adjoint, problem->model->constraints[i].function, y[i]);
    seeded_hessian(problem, point, ZERO, H);
    if (evaluator->rows) {
        rows_differentiate(evaluator->rows, point->x);
        triangle_add_gram(problem->n, evaluator->rows->R, ONE, H->values);
    }
}
