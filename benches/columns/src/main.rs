//! The sdtc side of `run.py`, which has the method and the peers.
//!
//! The arguments are a folder, a number of repeats, and the names of the columns, each a file of
//! raw floats in that folder. A line of input is `THREADS exact|fast FORMULA`. The answer is the
//! least seconds that a call took, and its values are then in the file `results`.

use std::error::Error;
use std::path::Path;
use std::time::Instant;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [folder, repeats, names @ ..] = &arguments[..] else { return Err("run this through run.py".into()) };
    let folder = Path::new(folder);
    let columns = names.iter().map(|name| read_floats(&folder.join(name))).collect::<io::Result<Vec<_>>>()?;
    let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
    let mut results = vec![0.0; columns[0].len()];
    for line in io::stdin().lines() {
        let line = line?;
        let [threads, mode, text] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            return Err("a bad order".into());
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build()?;
        let formula = sdtc::Builder::new().inputs(names).fast_math(mode == "fast").compile(text)?;
        formula.column_path()?;
        let mut least = f64::INFINITY;
        for _ in 0..repeats.parse()? {
            let start = Instant::now();
            match threads {
                "1" => formula.eval_columns(&columns, &mut results)?,
                _ => pool.install(|| formula.par_eval_columns(&columns, &mut results))?,
            }
            least = least.min(start.elapsed().as_secs_f64());
        }
        fs::write(
            folder.join("results"),
            results.iter().flat_map(|float| float.to_ne_bytes()).collect::<Vec<_>>(),
        )?;
        println!("{least}");
    }
    Ok(())
}

fn read_floats(path: &Path) -> io::Result<Vec<f64>> {
    Ok(fs::read(path)?.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
}
