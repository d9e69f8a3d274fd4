// The API on three ranks. With --starve-rank-1, that rank runs out of memory during a solve.
#include <unistd.h>

#include <cliquemoment/mpi.hpp>
#include <filesystem>
#include <new>

#include "checks.hpp"

namespace {

int reductions_until_failure = -1;

}  // namespace

// MPI's profiling interface lets the test throw from the middle of a solve.
extern "C" int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op op,
                             MPI_Comm comm) {
  if (reductions_until_failure > 0 && --reductions_until_failure == 0) throw std::bad_alloc();
  return PMPI_Allreduce(in, out, count, type, op, comm);
}

namespace cliquemoment {
namespace {

int world_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

Problem family(const std::string& name) {
  return Problem::nn(Matrix::load(name));
}

TEST(ApiRanks, PartsOfASplitCommunicatorSolveDifferentProblems) {
  const bool alone = world_rank() == 0;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, alone ? 0 : 1, 0, &part);
  const Result result =
      solve(part, family(alone ? "edm:5" : "edm:4"), {.level = alone ? 1 : 2, .threads = 1});
  expect_value(result, alone ? 3.35244 : edm4_value);
  MPI_Comm_free(&part);
}

TEST(ApiRanks, ResumesAndVerifies) {
  int job = getpid();
  MPI_Bcast(&job, 1, MPI_INT, 0, MPI_COMM_WORLD);
  const std::string folder = testing::TempDir() + "api_ranks" + std::to_string(job);
  const std::string checkpoint = folder + "/job.h5";
  const std::string output = folder + "/result.h5";
  if (world_rank() == 0) {
    std::filesystem::create_directories(folder);
    solve(family("edm:4"), {.level = 2, .checkpoint = checkpoint, .max_iterations = 3});
  }
  expect_value(resume(MPI_COMM_WORLD, checkpoint, {.output = output, .threads = 1}), edm4_value);
  EXPECT_EQ(verify(MPI_COMM_WORLD, output).rank_bound, 4);
  MPI_Barrier(MPI_COMM_WORLD);
  if (world_rank() == 0) std::filesystem::remove_all(folder);
}

TEST(ApiRanks, BadInputOnOneRankIsThrownOnAll) {
  const auto with_entry = [](double odd) {
    return Problem::nn(Matrix::dense({{1, 0}, {world_rank() == 2 ? odd : 0, 1}}));
  };
  expect_error(Error::bad_input, "on rank 2", [&] { solve(MPI_COMM_WORLD, with_entry(-1)); });
  expect_error(Error::bad_input, "ranks 0 and 2 were given different problems",
               [&] { solve(MPI_COMM_WORLD, with_entry(1)); });
  expect_error(Error::bad_input, "different options",
               [&] { solve(MPI_COMM_WORLD, with_entry(0), {.level = 1 + world_rank()}); });
  expect_error(Error::bad_input, "MPI_COMM_NULL", [&] { solve(MPI_COMM_NULL, with_entry(0)); });
  expect_value(solve(MPI_COMM_WORLD, with_entry(0)), 2);
}

}  // namespace
}  // namespace cliquemoment

int main(int argc, char** argv) {
  using namespace cliquemoment;
  expect_error(Error::bad_input, "MPI_Init", [] { solve(MPI_COMM_WORLD, family("edm:4")); });
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  testing::InitGoogleTest(&argc, argv);
  if (argc > 1 && std::string(argv[1]) == "--starve-rank-1") {
    if (world_rank() == 1) reductions_until_failure = 50;
    solve(MPI_COMM_WORLD, family("edm:4"), {.level = 2, .threads = 1});
  }
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
