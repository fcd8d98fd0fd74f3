# Calls a Julia routine with given values.

const NOTES = String[]
const SOLVER = Module(:Solver)

# A script's missing packages and demonstrations must not keep its solver out, so each statement may fail alone.
function tolerant(statement, file, line=0)
    if Meta.isexpr(statement, :module)
        body = statement.args[end]
        body.args = tolerant_each(body.args, file)
        return statement
    end
    statement isa Expr || return statement
    if Meta.isexpr(statement, :using) && length(statement.args) > 1
        return Expr(:toplevel, (tolerant(Expr(:using, each), file, line) for each in statement.args)...)
    end
    any(part -> Meta.isexpr(part, :module), statement.args) && return tolerant(statement.args[end], file)
    :($(attempt)(@__MODULE__, $(QuoteNode(statement)), $file, $line))
end

function tolerant_each(statements, file)
    line = 0
    map(each -> each isa LineNumberNode ? (line = each.line; each) : tolerant(each, file, line), statements)
end

function attempt(scope, statement, file, line)
    try
        Core.eval(scope, statement)
    catch failure
        place = line > 0 ? "$(basename(file)):$line" : "`$(first(first(split(string(statement), '\n')), 40))`"
        push!(NOTES, "$(replace(place, ": " => ":")): $(message(failure))")
    end
end

message(failure) = first(first(split(sprint(showerror, failure), '\n')), 300)

function scopes(scope)
    inner = (getfield(scope, name) for name in names(scope; all=true) if isdefined(scope, name))
    [scope; (scopes(each) for each in inner if each isa Module && each !== scope && parentmodule(each) === scope)...]
end

quoted(text) = '"' * replace(string(text), r"[\x00-\x1f\"\\]" => ' ') * '"'

function as_json(@nospecialize(value), depth=0)
    value isa Bool && return string(value)
    value isa Integer && return string(value)
    value isa Real && return replace(repr(Float64(value)), "Inf" => "Infinity")
    value isa Complex && return as_json(iszero(imag(value)) ? real(value) : Inf)
    value isa Union{AbstractString,Symbol,Char,Enum} && return quoted(value)
    (depth > 7 || value isa Union{Nothing,Missing,Function,Type,Module}) && return "null"
    value isa AbstractMatrix && return as_json([value[row, :] for row in axes(value, 1)], depth)
    value isa Union{AbstractArray,Tuple} && return "[" * join(Any[as_json(item, depth + 1) for item in value], ',') * "]"
    keys = value isa AbstractDict ? collect(Base.keys(value)) : filter(name -> isdefined(value, name), propertynames(value))
    item(key) = value isa AbstractDict ? value[key] : getproperty(value, key)
    "{" * join(Any["$(quoted(key)):$(as_json(item(key), depth + 1))" for key in keys], ',') * "}"
end

function timed(routine::F, given, named) where {F}
    began = time_ns()
    result = routine(given...; named...)
    (time_ns() - began) / 1e9, result
end

function call(routine, template, x, output)
    reply, start = Dict{String,Any}("seconds" => 0.0), position(output)
    try
        given, named = template(x)
        reply["seconds"], result = timed(routine, given, named)
        reply["values"] = Dict{String,Any}("result" => result, "arguments" => given)
    catch failure
        reply["error"] = message(failure)
        bug = failure isa Union{MethodError,UndefVarError,BoundsError,TypeError,DimensionMismatch,UndefKeywordError}
        reply["kinds"] = bug ? ["TypeError"] : []
    end
    flush(output)
    if (stop = position(seekend(output))) > start
        reply["printed"] = String(read(seek(output, max(start, stop - 400))))
    end
    reply
end

undefined(name) = (given...; named...) -> throw(UndefVarError(Symbol(name)))

function serve(requests, say, output)
    templates = Dict{String,Any}()
    while length((size = read(requests, 10);)) == 10
        name, _, _, count, lines... = split(String(read(requests, parse(Int, String(size)))), '\n')
        scope = [filter(each -> isdefined(each, Symbol(name)), scopes(SOLVER)); SOLVER][1]
        routine = isdefined(scope, Symbol(name)) ? getfield(scope, Symbol(name)) : undefined(name)
        for row in lines[parse(Int, count)+1:end]
            index, x... = parse.(Float64, split(row))
            text = lines[Int(index)+1]
            fresh = !haskey(templates, text)
            template = get!(() -> Core.eval(scope, Meta.parse("x -> $text")), templates, text)
            reply = Base.invokelatest(call, routine, template, x, output)
            if fresh || reply["seconds"] > 0.005  # the call may have compiled something
                reply = Base.invokelatest(call, routine, template, x, output)
            end
            say(reply)
        end
    end
end

function main(requests_path, replies_path, files...)
    requests, replies, output = open(requests_path), open(replies_path, "w"), mktemp(pwd())[2]
    say(reply) = (println(replies, Base.invokelatest(as_json, reply)); flush(replies))
    redirect_stdout(output)
    redirect_stderr(output)
    try
        Core.eval(SOLVER, :(include(path) = Base.include(each -> $tolerant(each, path), $SOLVER, path)))
        foreach(file -> Base.include(each -> tolerant(each, file), SOLVER, file), files)
    catch failure
        return say(Dict("error" => message(failure)))
    end
    say(Dict("notes" => NOTES, "version" => "Julia $VERSION"))
    Base.invokelatest(serve, requests, say, output)
end

main(splice!(ARGS, eachindex(ARGS))...)
