//! Removes what lowering, jump threading and selection leave behind: copies, needless parameters, dead code, and
//! blocks that only pass values on.

use crate::shared::mir::{BlockId, Function, Inst, Op, Operand, Reg};
use crate::stages::graph::Graph;

/// Cleans a function before selection, and sorts its blocks.
pub(crate) fn run(func: &mut Function) -> Graph {
    let graph = Graph::sort(func);
    forward_copies(func, &graph);
    remove_dead_code(func);
    bypass_empty_blocks(func, &graph);
    let graph = Graph::sort(func);
    merge_blocks(func, &graph);
    Graph::sort(func)
}

/// Makes the users of a copy, or of a parameter that always gets the same value, use the original.
fn forward_copies(func: &mut Function, graph: &Graph) {
    let mut originals: Vec<Option<Operand>> = vec![None; func.reg_count];
    for inst in func.insts().filter(|inst| inst.op == Op::Move) {
        for (result, &source) in inst.results.iter().zip(&inst.args).filter(|(result, _)| result.is_virtual()) {
            originals[result.index()] = Some(source);
        }
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (block, preds) in func.blocks.iter().zip(&graph.preds) {
            for (position, &param) in block.params.iter().enumerate() {
                if originals[param.index()].is_some() {
                    continue;
                }
                let args = preds.iter().map(|&pred| original(&mut originals, func.blocks[pred].exit().args[position]));
                let mut others = args.filter(|&arg| arg != param.into());
                if let Some(first) = others.next()
                    && others.all(|arg| arg == first)
                {
                    originals[param.index()] = Some(first);
                    changed = true;
                }
            }
        }
    }
    for arg in func.blocks.iter_mut().flat_map(|block| &mut block.insts).flat_map(|inst| &mut inst.args) {
        *arg = original(&mut originals, *arg);
    }
}

fn original(originals: &mut [Option<Operand>], operand: Operand) -> Operand {
    let mut root = operand;
    while let Some(source) = root.as_reg().and_then(|reg| originals[reg.index()]) {
        root = source;
    }
    let mut copy = operand;
    while copy != root {
        copy = originals[copy.reg().index()].replace(root).unwrap_or(root);
    }
    root
}

/// Removes the instructions and parameters that no effect depends on.
pub(crate) fn remove_dead_code(func: &mut Function) {
    let live = live_registers(func);
    let is_live = |reg: &Reg| live[reg.index()];
    for id in 0..func.blocks.len() {
        if let Some(target) = func.blocks[id].jump_target() {
            let mut args = std::mem::take(&mut func.blocks[id].exit_mut().args);
            let mut params = func.blocks[target].params.iter();
            args.retain(|_| params.next().is_some_and(is_live));
            func.blocks[id].exit_mut().args = args;
        }
    }
    for block in &mut func.blocks {
        block.params.retain(is_live);
        block.insts.retain(|inst| !inst.op.is_removable() || inst.results.iter().any(is_live));
    }
}

fn live_registers(func: &Function) -> Vec<bool> {
    #[derive(Clone, Copy)]
    enum Source<'a> {
        Nothing,
        Inst(&'a Inst),
        Param(BlockId, usize),
    }
    let mut sources = vec![Source::Nothing; func.reg_count];
    let mut work: Vec<Reg> = Vec::with_capacity(func.reg_count);
    work.extend((0..Reg::PHYSICAL).map(Reg::new));
    for (id, block) in func.blocks.iter().enumerate() {
        for (position, param) in block.params.iter().enumerate() {
            sources[param.index()] = Source::Param(id, position);
        }
        for inst in &block.insts {
            if inst.op.is_removable() {
                inst.results.iter().for_each(|result| sources[result.index()] = Source::Inst(inst));
            } else if inst.op != Op::Jump {
                work.extend(inst.uses());
            }
        }
    }
    let preds = func.preds();
    let mut live = vec![false; func.reg_count];
    while let Some(reg) = work.pop() {
        live[reg.index()] = true;
        match std::mem::replace(&mut sources[reg.index()], Source::Nothing) {
            Source::Nothing => {}
            Source::Inst(inst) => work.extend(inst.uses()),
            Source::Param(id, position) => {
                work.extend(preds[id].iter().flat_map(|&pred| func.blocks[pred].exit().args[position].regs()));
            }
        }
    }
    live
}

/// Lets a jump to a block that only hands its parameters on go to where that block goes.
fn bypass_empty_blocks(func: &mut Function, graph: &Graph) {
    let uses = func.use_counts();
    let is_passage = |id: BlockId| {
        let block = &func.blocks[id];
        let passed_on = || block.exit().uses().filter(|reg| block.params.contains(reg)).count();
        block.insts.len() == 1
            && block.params.len() <= 64
            // A loop keeps the one block that enters it.
            && block.jump_target().is_some_and(|target| target <= id || graph.headed_by(target).is_none())
            && graph.headed_by(id).is_none()
            && block.params.iter().map(|param| uses[param.index()] as usize).sum::<usize>() == passed_on()
    };
    let passages: Vec<bool> = (0..func.blocks.len()).map(is_passage).collect();
    for id in (0..func.blocks.len()).rev() {
        let Some(target) = func.blocks[id].jump_target().filter(|&target| passages[target]) else { continue };
        let (passage, given) = (&func.blocks[target], &func.blocks[id].exit().args);
        let position = |arg: &Operand| passage.params.iter().position(|&param| *arg == param.into());
        let args = passage.exit().args.iter().map(|arg| position(arg).map_or(*arg, |position| given[position]));
        let (args, next) = (args.collect(), passage.succs[0]);
        func.blocks[id].exit_mut().args = args;
        func.blocks[id].succs[0] = next;
    }
}

/// Appends to each block the one that only it jumps to.
fn merge_blocks(func: &mut Function, graph: &Graph) {
    for id in 0..func.blocks.len() {
        while let [next] = func.blocks[id].succs[..]
            && graph.preds[next].len() == 1
            && func.blocks[next].params.is_empty()
        {
            let next = std::mem::take(&mut func.blocks[next]);
            let block = &mut func.blocks[id];
            block.insts.pop();
            block.insts.extend(next.insts);
            block.succs = next.succs;
            block.rare |= next.rare;
        }
    }
}
