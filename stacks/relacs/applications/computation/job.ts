const BLOCK = 100;

function isPrime(number: number): boolean {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return number > 1;
}

/** The sum of the primes in the job's block of numbers. Jobs count from 0. */
export function valueOfJob(job: number): number {
  let sum = 0;
  for (let number = job * BLOCK; number < (job + 1) * BLOCK; number++) if (isPrime(number)) sum += number;
  return sum;
}
