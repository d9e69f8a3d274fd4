// consumer INPUT: prints the level-2 bound on the nonnegative rank.
#include <cliquemoment/cliquemoment.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  namespace cq = cliquemoment;
  try {
    cq::Options options;
    options.level = 2;
    const cq::Matrix matrix = cq::Matrix::load(argc > 1 ? argv[1] : "edm:8");
    const cq::Result result = cq::solve(cq::Problem::nn(matrix), options);
    if (result.value) std::printf("%.6f\n", *result.value);
    return result.exit_code;
  } catch (const cq::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return error.exit_code();
  }
}
