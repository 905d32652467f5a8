/* hypre's PFMG on the unit square with N cells a side, to a relative residual of 1e-10. Red-black sweeps with
 * non-Galerkin coarse operators are its quickest settings here. Assembly is not timed. Prints JSON. Usage: poisson N */
#include <HYPRE_struct_ls.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static HYPRE_StructVector vector_of(HYPRE_StructGrid grid, int *first, int *last, double *values) {
  HYPRE_StructVector vector;
  HYPRE_StructVectorCreate(MPI_COMM_WORLD, grid, &vector);
  HYPRE_StructVectorInitialize(vector);
  if (values) HYPRE_StructVectorSetBoxValues(vector, first, last, values);
  HYPRE_StructVectorAssemble(vector);
  return vector;
}

int main(int count, char **given) {
  MPI_Init(&count, &given);
  HYPRE_Init();
  const int cells = atoi(given[1]);
  int first[2] = {1, 1}, last[2] = {cells - 1, cells - 1}, middle[2] = {cells / 2, cells / 2};
  HYPRE_StructGrid grid;
  HYPRE_StructGridCreate(MPI_COMM_WORLD, 2, &grid);
  HYPRE_StructGridSetExtents(grid, first, last);
  HYPRE_StructGridAssemble(grid);

  int offsets[5][2] = {{0, 0}, {-1, 0}, {1, 0}, {0, -1}, {0, 1}};
  HYPRE_StructStencil stencil;
  HYPRE_StructStencilCreate(2, 5, &stencil);
  for (int entry = 0; entry < 5; entry++) HYPRE_StructStencilSetElement(stencil, entry, offsets[entry]);
  HYPRE_StructMatrix matrix;
  HYPRE_StructMatrixCreate(MPI_COMM_WORLD, grid, stencil, &matrix);
  HYPRE_StructMatrixInitialize(matrix);
  double *values = malloc(sizeof(double) * cells * cells), *next;
  for (int entry = 0; entry < 5; entry++) {
    next = values;
    for (int y = 1; y < cells; y++)
      for (int x = 1; x < cells; x++) {
        const int is_inside = (x + offsets[entry][0]) % cells && (y + offsets[entry][1]) % cells;
        *next++ = entry == 0 ? 4 : -is_inside;
      }
    HYPRE_StructMatrixSetBoxValues(matrix, first, last, 1, &entry, values);
  }
  HYPRE_StructMatrixAssemble(matrix);
  next = values;
  for (int y = 1; y < cells; y++)
    for (int x = 1; x < cells; x++)
      *next++ = 50 * exp(-50 * (pow(1.0 * x / cells - 0.4, 2) + pow(1.0 * y / cells - 0.6, 2))) / cells / cells;
  HYPRE_StructVector source = vector_of(grid, first, last, values), solution = vector_of(grid, first, last, NULL);

  const double started = MPI_Wtime();
  HYPRE_StructSolver solver;
  HYPRE_StructPFMGCreate(MPI_COMM_WORLD, &solver);
  HYPRE_StructPFMGSetTol(solver, 1e-10);
  HYPRE_StructPFMGSetRelaxType(solver, 2);
  HYPRE_StructPFMGSetRAPType(solver, 1);
  HYPRE_StructPFMGSetup(solver, matrix, source, solution);
  HYPRE_StructPFMGSolve(solver, matrix, source, solution);
  const double seconds = MPI_Wtime() - started;
  double value;
  HYPRE_StructVectorGetValues(solution, middle, &value);
  printf("{\"seconds\": %.4f, \"values\": [[%.14g, 0]]}\n", seconds, value);
  return MPI_Finalize();
}
